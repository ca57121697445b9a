anchors:
  - &october {vars: {first_day: "2024-01-01", through: "2024-10-31"}}
  - &zeros {kwh_01: 0, kwh_02: 0, kwh_03: 0, kwh_04: 0, kwh_05: 0, kwh_06: 0, kwh_07: 0, kwh_08: 0,
            kwh_09: 0, kwh_10: 0, kwh_11: 0, kwh_12: 0, kwh_13: 0, kwh_14: 0, kwh_15: 0, kwh_16: 0,
            kwh_17: 0, kwh_18: 0, kwh_19: 0, kwh_20: 0, kwh_21: 0, kwh_22: 0, kwh_23: 0, kwh_24: 0}

unit_tests:
  - name: loss_factors_weigh_by_consumption_in_the_sample
    model: int_loss_factors
    given:
      - input: ref('int_admitted_frontiers')
        rows: [{ddv_frontier_id: P, registered_on: "2024-09-02", end_date: "2024-09-02"}]
      - input: ref('int_baseline_dates')
        rows: [{ddv_frontier_id: P, calculated_on: "2024-08-20", cause: registration}]
      - input: ref('int_member_periods')
        rows:
          - {is_outlook: true, ddv_frontier_id: P, frontier_id: F, valid_from: "1995-01-01", valid_to: "2999-12-31"}
          - {is_outlook: true, ddv_frontier_id: P, frontier_id: G, valid_from: "1995-01-01", valid_to: "2999-12-31"}
      - input: ref('int_baseline_members')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,frontier_id,valid_from,valid_to,is_still_member
          P,2024-08-20,F,2024-01-01,2999-12-31,true
          P,2024-08-20,G,2024-01-01,2999-12-31,true
      - input: ref('int_frontier_periods')
        format: csv
        rows: |
          frontier_id,valid_from,valid_to,loss_factor,is_outlook
          F,2024-01-01,2024-09-01,2,true
          F,2024-09-02,2024-09-02,1.1,true
          F,2024-09-03,2999-12-31,3,true
          G,2024-01-01,2999-12-31,1.02,true
      - input: ref('fct_baseline_samples')
        rows: [{ddv_frontier_id: P, calculated_on: "2024-08-20", date: "2024-08-01", treatment: kept}]
      - input: ref('fct_readings')
        format: csv
        rows: |
          frontier_id,date,kwh
          F,2024-08-01,100
          G,2024-08-01,300
          G,2024-08-20,900
      - {input: ref('int_new_samples'), rows: []}
    expect:
      rows: [{loss_factor: 1.04}]

  - name: ddvv_comes_off_the_firm_energy_obligation
    model: fct_firm_energy_hours
    overrides:
      # Hour 1 alone.
      macros: {by_hour: "select *, 1 as hour, ideal_kwh_01 as ideal_kwh from days"}
    given:
      - input: ref('stg_firm_energy')
        rows: [{plant_id: U, date: "2024-09-02", odefa_kwh: 10000, backup_sales_kwh: 500, backup_purchases_kwh: 200}]
      - input: ref('fct_plant_days')
        rows: [{plant_id: U, date: "2024-09-02", ddvv_stn_kwh: 1200}]
      - input: ref('stg_plant_generation')
        rows: [{<<: *zeros, plant_id: U, date: "2024-09-02", series: ideal, kwh_01: 2000, kwh_02: 1000}]
    expect:
      rows: [{day_obligation_kwh: 9100, ohef_kwh: 6066.667}]

  - name: a_deduction_starts_on_the_first_short_day_that_no_test_has_answered
    model: int_deduction_starts
    given:
      - input: ref('fct_ddv_contract_days')
        format: csv
        rows: |
          contract_id,date,status
          C,2024-09-02,short
          C,2024-09-03,short
          C,2024-09-10,short
      - input: ref('dim_days')
        format: csv
        rows: |
          date,day_type
          2024-09-02,laboral
          2024-09-03,laboral
          2024-09-10,laboral
      - input: ref('fct_tests')
        format: csv
        rows: &failures |
          contract_id,ddv_frontier_id,date,kind,result
          C,P,2024-09-04,first,failed
          C,P,2024-09-11,first,failed
      - input: ref('int_test_results')
        format: csv
        rows: *failures
      - input: ref('int_admitted_quantities')
        rows: [{contract_id: C, ddv_frontier_id: P, day_type: laboral}]
      - input: ref('int_admitted_frontiers')
        rows: [{contract_id: C, ddv_frontier_id: P, start_date: "2024-09-01"}]
    expect:
      format: csv
      rows: |
        start_date,failed_on
        2024-09-02,2024-09-04
        2024-09-10,2024-09-11

  - name: four_steady_hours_at_the_target_end_a_deduction
    model: fct_deductions
    given:
      - input: ref('int_deduction_starts')
        rows: [{contract_id: C, ddv_frontier_id: P, plant_id: U, start_date: "2024-09-03", hourly_target_kwh: 40}]
      - input: ref('stg_plant_generation')
        rows:
          - &run {<<: *zeros, plant_id: U, series: real, date: "2024-09-07", kwh_01: 40, kwh_02: 40, kwh_03: 40, kwh_04: 40}
          - {<<: *run, date: "2024-09-05", kwh_04: 39.999}
          - {<<: *run, date: "2024-09-06", ramp_hours: "1"}
      - {input: ref('fct_baseline_days'), rows: []}
      - {input: ref('int_test_results'), rows: []}
      - {input: ref('int_admitted_frontiers'), rows: []}
    expect:
      rows: [{ended_on: "2024-09-07", ended_by: generation}]

  - name: the_day_that_ends_a_deduction_is_not_charged
    model: fct_deduction_days
    given:
      - input: ref('fct_deductions')
        rows: [{contract_id: C, ddv_frontier_id: P, plant_id: U, start_date: "2024-09-03", ended_on: "2024-09-05"}]
      - input: ref('dim_days')
        format: csv
        rows: |
          date,day_type
          2024-09-02,laboral
          2024-09-03,laboral
          2024-09-04,laboral
          2024-09-05,laboral
      - input: ref('int_admitted_quantities')
        rows: [{contract_id: C, ddv_frontier_id: P, day_type: laboral, quantity_kwh: 960}]
      - input: ref('stg_firm_energy')
        rows: [{plant_id: U, date: "2024-09-03", reliability_price_cop_kwh: 70.5}]
      - input: ref('stg_plant_generation')
        rows: [{plant_id: U, date: "2024-09-03", series: real}, {plant_id: U, date: "2024-09-04", series: ideal}]
    expect:
      format: csv
      rows: |
        date,deduction_cop,provisional_reason
        2024-09-03,67680,
        2024-09-04,,missing_generation missing_price
