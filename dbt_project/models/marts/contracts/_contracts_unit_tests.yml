anchors:
  - &october {vars: {first_day: "2024-01-01", through: "2024-10-31"}}
  - &no_mwh {mwh_01: 0, mwh_02: 0, mwh_03: 0, mwh_04: 0, mwh_05: 0, mwh_06: 0, mwh_07: 0, mwh_08: 0,
             mwh_09: 0, mwh_10: 0, mwh_11: 0, mwh_12: 0, mwh_13: 0, mwh_14: 0, mwh_15: 0, mwh_16: 0,
             mwh_17: 0, mwh_18: 0, mwh_19: 0, mwh_20: 0, mwh_21: 0, mwh_22: 0, mwh_23: 0, mwh_24: 0}

unit_tests:
  - name: a_contract_may_last_30_days_on_3_days_notice_at_its_whole_lbc
    model: int_contract_screening
    given:
      - input: ref('int_premises_periods')
        format: csv
        rows: |
          ddv_frontier_id,valid_from,valid_to,agent_id,is_registered,exports_surplus,meter_in_use_by,is_outlook
          P,2024-08-25,2024-08-25,A,true,false,,true
          P,2024-08-26,2999-12-31,B,true,true,,true
          new,2024-08-26,2999-12-31,A,true,false,,true
          exporter,2024-08-25,2999-12-31,A,true,true,,true
          twin,2024-08-25,2999-12-31,A,true,true,P,true
      - input: ref('int_contract_filings')
        format: csv
        rows: |
          filing_order,ddv_frontier_id,agent_id,registered_on,start_date,end_date,backed_on
          1,P,A,2024-08-25,2024-08-28,2024-09-26,
          2,P,A,2024-08-25,2024-08-28,2024-09-27,
          3,P,A,2024-08-25,2024-08-27,2024-09-25,
          4,P,A,2024-08-25,2024-08-28,2024-09-26,
          5,P,B,2024-08-25,2024-08-28,2024-09-27,
          6,exporter,B,2024-08-25,2024-08-28,2024-09-26,
          7,new,A,2024-08-25,2024-08-28,2024-09-26,
          8,twin,A,2024-08-25,2024-08-28,2024-09-26,
          9,P,A,2024-08-25,2024-08-25,2024-08-25,2024-08-25
      - input: ref('int_contract_checks')
        format: csv
        rows: |
          filing_order,quantity_kwh,lbc_kwh
          1,100,100
          4,100.001,100
    expect:
      format: csv
      rows: |
        filing_order,reason,figure_value,limit_value
        2,term_too_long,31,30
        3,registered_late,2,3
        4,above_baseline,100.001,100
        5,wrong_agent,,
        5,term_too_long,31,30
        6,exports_surplus,,
        6,wrong_agent,,
        7,frontier_not_registered,,
        8,meter_in_use,,
        8,exports_surplus,,

  - name: a_contract_yields_only_to_one_that_was_admitted
    model: int_contract_admissions
    given:
      - input: ref('int_contract_filings')
        format: csv
        rows: |
          filing_order,contract_id,backed_on,ddv_frontier_id,start_date,end_date
          1,a,,P,2024-09-01,2024-09-10
          2,b,,P,2024-09-10,2024-09-20
          3,c,,P,2024-09-11,2024-09-30
          4,b,2024-09-12,Q,2024-09-12,2024-09-20
          5,c,2024-09-13,Q,2024-09-13,2024-09-30
          6,d,,Q,2024-09-30,2024-10-10
      - {input: ref('int_contract_screening'), rows: []}
      - {input: ref('int_contract_checks'), rows: []}
    expect:
      format: csv
      rows: |
        filing_order,reason
        1,
        2,overlap
        3,
        4,contract_rejected
        5,
        6,overlap

  - name: curves_one_wh_off_are_a_warning
    model: int_contract_checks
    given:
      - input: ref('int_baselines')
        format: csv
        rows: |
          ddv_frontier_id,day_type,calculated_on,registered_lbc_kwh
          P,laboral,2024-08-20,100
          P,sabado,2024-08-20,100
      - input: ref('int_contract_quantities')
        format: csv
        rows: |
          registered_on,ddv_frontier_id,day_type,is_in_term,quantity_kwh,consumption_curve_kwh,disconnection_curve_kwh
          2024-08-25,P,laboral,true,10,100,10
          2024-08-25,P,sabado,true,10,100.001,
          2024-08-25,P,festivo,false,10,,
    expect:
      format: csv
      rows: |
        day_type,consumption_warning,disconnection_warning
        laboral,,
        sabado,consumption_curve_mismatch,disconnection_curve_missing

  - name: a_programme_is_in_order_up_to_the_contracts_quantity
    model: int_programmes
    given:
      - input: ref('stg_activations')
        rows:
          - {<<: *no_mwh, contract_id: C, date: "2024-09-02", mwh_01: 0.96}
          - {<<: *no_mwh, contract_id: C, date: "2024-09-03", mwh_01: 0.960001}
          - {<<: *no_mwh, contract_id: C, date: "2024-09-04"}
          - {<<: *no_mwh, contract_id: C, date: "2024-09-05", mwh_01: 0.1}
      - input: ref('stg_contracts')
        rows: [{contract_id: C, start_date: "2024-09-02", end_date: "2024-09-04"}]
      - input: ref('int_contract_quantities')
        rows: [{contract_id: C, day_type: laboral, quantity_kwh: 960}]
      - input: ref('dim_days')
        format: csv
        rows: |
          date,day_type
          2024-09-02,laboral
          2024-09-03,laboral
          2024-09-04,laboral
          2024-09-05,laboral
    expect:
      format: csv
      rows: |
        date,disorder
        2024-09-02,
        2024-09-03,above_contract
        2024-09-05,outside_term

  - name: an_unmeasured_or_sanctioned_day_verifies_nothing
    model: fct_ddv_frontier_days
    given:
      - input: ref('int_frontier_reductions')
        format: csv
        rows: |
          ddv_frontier_id,date,calculated_on,measured_kwh,reduction_kwh
          P,2024-09-02,2024-08-20,90,10.005
          P,2024-09-03,2024-08-20,90,10
          P,2024-09-04,2024-08-20,,0
      - input: ref('fct_baseline_days')
        format: csv
        rows: |
          ddv_frontier_id,date,sanction
          P,2024-09-02,
          P,2024-09-03,failed_test
          P,2024-09-04,failed_test
      - input: ref('int_loss_factors')
        rows: [{ddv_frontier_id: P, valid_from: "2024-09-02", valid_to: "2024-09-02", loss_factor: 1.1}]
    expect:
      format: csv
      rows: |
        date,ddvv_kwh,reason,ddvv_stn_kwh
        2024-09-02,10.005,,11.006
        2024-09-03,0,sanctioned,0
        2024-09-04,0,not_measured,0

  - name: a_day_is_met_at_its_programme_and_capped_at_its_contract
    model: fct_ddv_contract_days
    overrides: *october
    given:
      - input: ref('int_programmes')
        format: csv
        rows: |
          contract_id,date,programmed_kwh,contracted_kwh
          C,2024-09-02,500,960
          C,2024-09-03,500,960
          C,2024-09-04,500,960
      - input: ref('fct_ddv_frontier_days')
        format: csv
        rows: |
          contract_id,date,ddvv_kwh
          C,2024-09-02,500
          C,2024-09-03,499.999
          C,2024-09-04,960.001
      - input: ref('int_contract_admissions')
        rows: [{contract_id: C}]
      - input: ref('int_contract_parties')
        rows: [{registered_on: "2024-08-25", contract_id: C, valid_from: "2024-01-01", valid_until: "2024-12-31"}]
    expect:
      format: csv
      rows: |
        date,status,ddvv_kwh
        2024-09-02,met,500
        2024-09-03,short,499.999
        2024-09-04,met,960

  - name: an_assignment_changes_only_the_parties_that_it_names
    model: int_contract_parties
    given:
      - input: ref('stg_contracts')
        rows: [{contract_id: C, generator_id: G, plant_id: U, agent_id: A}]
      - input: ref('stg_contract_assignments')
        rows: [{contract_id: C, date: "2024-09-10", agent_id: B}]
    expect:
      format: csv
      rows: |
        valid_until,generator_id,agent_id
        2024-09-09,G,A
        2999-12-31,G,B

  - name: an_hourly_contract_verifies_its_programmed_hours_and_a_daily_one_the_day
    model: int_frontier_reductions
    overrides: *october
    given:
      - input: ref('int_activated_frontiers')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,day_type,verification
          C,P,2024-09-02,laboral,hourly
          C,P,2024-09-03,laboral,daily
          C,P,2024-09-04,laboral,daily
      - input: ref('stg_activations')
        rows: [{<<: *no_mwh, contract_id: C, date: "2024-09-02", mwh_01: 0.000001}]
      - input: ref('fct_baseline_hours')
        format: csv
        rows: |
          ddv_frontier_id,date,hour,reduction_kwh
          P,2024-09-02,1,30
          P,2024-09-02,2,50
      - input: ref('fct_registered_baselines')
        rows: [{ddv_frontier_id: P, calculated_on: "2024-08-20", day_type: laboral, registered_lbc_kwh: 2400}]
      - input: ref('fct_premises_days')
        format: csv
        rows: |
          ddv_frontier_id,date,kwh
          P,2024-09-02,2400
          P,2024-09-03,2399.999
          P,2024-09-04,2400.001
    expect:
      format: csv
      rows: |
        date,reduction_kwh
        2024-09-02,30
        2024-09-03,0.001
        2024-09-04,0

  - name: capped_ddvv_is_shared_in_whole_wh_that_add_up
    model: int_ddv_savings
    given:
      - input: ref('fct_ddv_frontier_days')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,ddvv_kwh
          C,P,2024-09-02,2000
          C,Q,2024-09-02,1000
      - input: ref('fct_ddv_contract_days')
        rows: [{contract_id: C, date: "2024-09-02", ddvv_kwh: 1000, programmed_kwh: 1000}]
      - input: ref('int_admitted_frontiers')
        rows: [{contract_id: C, ddv_frontier_id: P, price_cop_kwh: 10}, {contract_id: C, ddv_frontier_id: Q}]
      - input: ref('dim_days')
        rows: [{date: "2024-09-02", day_type: laboral}]
      - input: ref('int_admitted_quantities')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,day_type,quantity_kwh
          C,P,laboral,500
          C,Q,laboral,500
      - {input: ref('dim_contract_terms'), rows: []}
    expect:
      format: csv
      rows: |
        ddv_frontier_id,saved_kwh,value_cop
        P,666.667,6666.67
        Q,333.333,

  - name: one_frontiers_overcommitment_takes_nothing_off_anothers_capacity
    model: rpt_uncontracted_capacity
    given:
      - input: ref('fct_baseline_days')
        format: csv
        rows: |
          ddv_frontier_id,date,day_type,lbc_kwh
          P,2024-09-20,laboral,0
          Q,2024-09-20,laboral,100
      - input: ref('int_admitted_frontiers')
        rows: [{contract_id: C, ddv_frontier_id: P, start_date: "2024-09-01", end_date: "2024-09-20"}]
      - input: ref('int_admitted_quantities')
        rows: [{contract_id: C, ddv_frontier_id: P, day_type: laboral, quantity_kwh: 40}]
      - input: ref('dim_ddv_frontier_periods')
        format: csv
        rows: |
          ddv_frontier_id,agent_id,exports_surplus,is_registered,valid_from,valid_to
          P,A,false,true,2024-09-20,2024-09-20
          Q,A,false,true,2024-09-20,2024-09-20
    expect:
      rows: [{contracted_kwh: 40, uncontracted_kwh: 100}]
