# A unit test's `through` is 2024-10-31.
unit_tests:
  - name: a_sample_that_could_reach_past_through_is_provisional
    model: int_baselines
    overrides:
      vars: {baseline_lag_days: 2}
      macros: {day_types: "(values ('laboral')) as day_types (day_type)"}
    given:
      - input: ref('int_baseline_dates')
        rows: [{ddv_frontier_id: P, calculated_on: "2024-11-03"}, {ddv_frontier_id: P, calculated_on: "2024-11-04"}]
      - {input: ref('fct_baseline_samples'), rows: []}
      - {input: ref('int_new_samples'), rows: []}
      - {input: ref('int_official_baselines'), rows: []}
    expect:
      format: csv
      rows: |
        calculated_on,is_provisional
        2024-11-03,false
        2024-11-04,true

  - name: no_zero_starts_while_a_requested_second_test_can_be_held
    model: int_failed_test_zeros
    given:
      - input: ref('int_admitted_frontiers')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,end_date
          C,ended,2024-10-31
          D,open,2024-11-01
      - input: ref('int_first_tests')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,result,request_deadline
          C,ended,2024-10-29,failed,2024-11-02
          D,open,2024-10-29,failed,2024-11-02
      - input: ref('int_second_requests')
        format: csv
        rows: |
          ddv_frontier_id,requested_on,cancelled
          ended,2024-11-01,false
          open,2024-11-01,false
      - {input: ref('int_test_results'), rows: []}
      - {input: ref('int_carried_tests'), rows: []}
    expect:
      rows: [{ddv_frontier_id: ended, start_date: "2024-11-03"}]

  - name: a_day_ahead_is_not_compared_with_the_reserve_price
    model: int_rd_offer_days
    given:
      - input: ref('int_rd_offered_days')
        format: csv
        rows: |
          is_outlook,stage,offer_id,start_date,date,price_cop_mwh
          false,1,O,2024-10-28,2024-10-31,501
          true,1,O,2024-10-28,2024-11-01,501
      - input: ref('int_rd_offer_frontiers')
        rows: [{is_outlook: false, stage: 1, offer_id: O}, {is_outlook: true, stage: 1, offer_id: O}]
      - input: ref('stg_rd_reserve_prices')
        rows: [{week_start: "2024-10-28", price_cop_mwh: 500}]
      - {input: ref('int_ddv_event_days'), rows: []}
    expect:
      format: csv
      rows: |
        date,has_reserve_price,reason
        2024-10-31,true,above_reserve
        2024-11-01,false,

  - name: cover_is_tested_from_a_pass_until_a_test_falls_due
    model: rpt_plant_cover
    given:
      - input: ref('int_availability')
        format: csv
        rows: |
          plant_id,contract_id,ddv_frontier_id,date,quantity_kwh,available_kwh
          U,C,P,2024-09-01,100,90
          U,C,P,2024-09-02,100,90
          U,C,P,2024-09-03,100,90
      - input: ref('int_loss_factors')
        rows: [{ddv_frontier_id: P, valid_from: "2024-09-01", latest_until: "2999-12-31", loss_factor: 1.1}]
      - input: ref('int_test_records')
        rows: [{ddv_frontier_id: P, valid_from: "2024-09-02", valid_to: "2999-12-31", is_passed: true}]
      - input: ref('int_test_obligations')
        rows: [{is_outlook: true, contract_id: C, ddv_frontier_id: P, valid_from: "2024-09-02", arose_on: "2024-09-03"}]
      - input: ref('stg_firm_energy')
        rows: [{plant_id: U, date: "2024-09-02", odefa_kwh: 1000, backup_sales_kwh: 50, backup_purchases_kwh: 20}]
      - {input: ref('int_contract_filings'), rows: []}
      - {input: ref('int_contract_admissions'), rows: []}
      - {input: ref('int_contract_parties'), rows: []}
      - {input: ref('int_admitted_frontiers'), rows: []}
      - {input: ref('dim_days'), rows: []}
    expect:
      format: csv
      rows: |
        date,obligation_kwh,contracted_kwh,available_kwh,tested_kwh
        2024-09-01,,110,99,0
        2024-09-02,1030,110,99,99
        2024-09-03,,110,99,0
