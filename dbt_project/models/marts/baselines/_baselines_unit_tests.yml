anchors:
  - &october {vars: {first_day: "2024-01-01", through: "2024-10-31"}}
  - &no_shape {shape_kwh_01: 0, shape_kwh_02: 0, shape_kwh_03: 0, shape_kwh_04: 0, shape_kwh_05: 0, shape_kwh_06: 0, shape_kwh_07: 0, shape_kwh_08: 0,
               shape_kwh_09: 0, shape_kwh_10: 0, shape_kwh_11: 0, shape_kwh_12: 0, shape_kwh_13: 0, shape_kwh_14: 0, shape_kwh_15: 0, shape_kwh_16: 0,
               shape_kwh_17: 0, shape_kwh_18: 0, shape_kwh_19: 0, shape_kwh_20: 0, shape_kwh_21: 0, shape_kwh_22: 0, shape_kwh_23: 0, shape_kwh_24: 0}

unit_tests:
  - name: a_baseline_is_recalculated_after_more_than_60_days
    model: int_baseline_dates
    overrides: *october
    given:
      - input: ref('int_premises')
        format: csv
        rows: |
          ddv_frontier_id,registered_on
          P,2024-08-20
          Q,2024-08-20
      - input: ref('int_baseline_occasions')
        format: csv
        rows: |
          ddv_frontier_id,cause,first_day,max_age,follows_from,follows_before
          P,contract,2024-10-19,60,1899-12-31,2024-08-20
          P,contract,2024-10-20,60,2024-08-20,2024-08-21
          P,request,2024-10-21,0,1899-12-31,2024-10-21
          P,official,2024-10-21,0,1899-12-31,2024-10-21
          P,request,2024-10-22,0,2024-10-21,2024-10-22
          P,official,2024-10-22,0,2024-10-21,2024-10-22
          P,members,2024-10-21,0,1899-12-31,2024-10-21
          Q,age,2024-08-20,60,1899-12-31,2999-11-01
    expect:
      format: csv
      rows: |
        ddv_frontier_id,calculated_on,cause
        P,2024-08-20,registration
        P,2024-10-20,contract
        P,2024-10-21,members
        P,2024-10-22,official
        Q,2024-08-20,registration
        Q,2024-10-20,age
        P,2024-12-22,next_filing
        Q,2024-12-20,next_filing

  - name: a_sample_looks_back_120_days
    model: int_sample_days
    overrides:
      vars: {baseline_sample_days: 2}
    given:
      - input: ref('int_sample_scope')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,is_stale
          P,2024-08-19,false
          P,2024-08-20,true
          P,2024-08-21,true
      - input: ref('fct_premises_days')
        format: csv
        rows: |
          ddv_frontier_id,date,kwh
          P,2024-04-22,1
          P,2024-08-16,1
          P,2024-08-21,1
      - input: ref('dim_days')
        format: csv
        rows: |
          date,day_type
          2024-04-22,laboral
          2024-08-16,laboral
          2024-08-21,laboral
      - {input: ref('fct_event_days'), rows: []}
      - {input: ref('int_baseline_members'), rows: []}
      - {input: ref('int_remaining_days'), rows: []}
      - {input: ref('int_ddv_event_days'), rows: []}
    expect:
      format: csv
      rows: |
        calculated_on,date
        2024-08-20,2024-04-22
        2024-08-20,2024-08-16

  - name: three_ordinary_days_are_trimmed_and_disturbed_days_replaced
    model: int_new_samples
    given:
      - input: ref('int_sample_days')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,day_type,date,measured_kwh,is_event,is_in_sample
          P,2024-08-20,laboral,2024-08-01,0,false,true
          P,2024-08-20,laboral,2024-08-02,10,false,true
          P,2024-08-20,laboral,2024-08-05,10,false,true
          P,2024-08-20,laboral,2024-08-06,30,false,true
          P,2024-08-20,laboral,2024-08-08,5,true,true
          P,2024-08-20,sabado,2024-07-27,10,false,true
          P,2024-08-20,sabado,2024-08-03,10.001,false,true
          P,2024-08-20,sabado,2024-08-10,0,false,true
          P,2024-08-20,festivo,2024-05-13,7,false,false
          P,2024-08-20,festivo,2024-06-03,8,false,false
          P,2024-08-20,festivo,2024-06-10,9,false,false
          P,2024-08-20,festivo,2024-08-19,6,false,true
    expect:
      format: csv
      rows: |
        date,treatment,used_kwh
        2024-08-01,dropped,
        2024-08-02,lowest,
        2024-08-05,kept,10
        2024-08-06,highest,
        2024-08-08,replaced,10
        2024-07-27,kept,10
        2024-08-03,kept,10.001
        2024-08-10,replaced,10.001
        2024-06-03,added,8
        2024-06-10,added,9
        2024-08-19,kept,6

  - name: the_tiers_end_at_exactly_5_and_20_percent
    model: int_baselines
    given:
      - input: ref('int_baseline_dates')
        rows: [{ddv_frontier_id: P, calculated_on: "2024-08-20"}]
      - input: ref('fct_baseline_samples')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,day_type,used_kwh
          P,2024-08-20,laboral,950
          P,2024-08-20,laboral,1050
          P,2024-08-20,sabado,949.999
          P,2024-08-20,sabado,1050.001
          P,2024-08-20,domingo,800
          P,2024-08-20,domingo,1200
          P,2024-08-20,festivo,799.999
          P,2024-08-20,festivo,1200.001
      - {input: ref('int_new_samples'), rows: []}
      - {input: ref('int_official_baselines'), rows: []}
    expect:
      format: csv
      rows: |
        day_type,tier,lbc_kwh
        laboral,full,1000
        sabado,derated,949.999
        domingo,derated,800
        festivo,zero,0

  - name: the_hourly_lbc_rounds_half_up_and_no_hour_is_negative
    model: fct_baseline_hours
    overrides:
      # Hour 1 alone.
      macros: {by_hour: "select *, 1 as hour, shape_kwh_01 as shape_kwh, measured_kwh_01 as measured_kwh from days"}
    given:
      - input: ref('int_hourly_shapes')
        rows:
          - &shape {<<: *no_shape, ddv_frontier_id: P, date: "2024-09-02", lbc_kwh: 2.001, shape_kwh_01: 1, shape_kwh_02: 1,
                    is_verified_by_hour: true}
          - {<<: *shape, date: "2024-09-03"}
          - {<<: *shape, date: "2024-09-04"}
      - input: ref('fct_premises_days')
        format: csv
        rows: |
          ddv_frontier_id,date,kwh_01
          P,2024-09-02,1
          P,2024-09-03,1.002
    expect:
      format: csv
      rows: |
        date,registered_lbc_kwh,reduction_kwh
        2024-09-02,1.001,0.001
        2024-09-03,1.001,0
        2024-09-04,1.001,0

  - name: the_gravest_sanction_is_named_and_zeroes_the_effective_lbc
    model: int_baseline_days
    overrides: *october
    given:
      - input: ref('int_baselines')
        rows: [{ddv_frontier_id: P, calculated_on: "2024-08-20", day_type: laboral, computed_lbc_kwh: 100, registered_lbc_kwh: 90}]
      - input: ref('dim_days')
        format: csv
        rows: |
          date,day_type
          2024-09-02,laboral
          2024-09-03,laboral
          2024-09-04,laboral
          2024-09-05,laboral
      - input: ref('int_sanctions')
        format: csv
        rows: |
          ddv_frontier_id,sanction,start_date,end_date,is_outlook
          P,earlier_cancellation,2024-01-01,2024-09-02,true
          P,three_failures,2024-01-01,2024-09-03,true
          P,failed_test,2024-01-01,2024-09-04,true
    expect:
      format: csv
      rows: |
        date,computed_lbc_kwh,lbc_kwh,sanction
        2024-09-02,100,0,earlier_cancellation
        2024-09-03,100,0,three_failures
        2024-09-04,100,0,failed_test
        2024-09-05,100,90,

  - name: a_premises_day_is_measured_only_if_all_its_frontiers_are
    model: fct_premises_days
    given:
      - input: ref('int_rebuild_scope')
        rows: [{key_name: ddv_frontier_id, id: P, from_date: "2024-01-01", position: 1}]
      - input: ref('dim_member_periods')
        rows:
          - {ddv_frontier_id: P, frontier_id: F, valid_from: "1995-01-01", valid_to: "2999-12-31"}
          - {ddv_frontier_id: P, frontier_id: G, valid_from: "1995-01-01", valid_to: "2999-12-31"}
      - input: ref('dim_ddv_frontier_periods')
        rows: [{ddv_frontier_id: P, member_count: 2, valid_from: "1995-01-01", valid_to: "2999-12-31"}]
      - input: ref('fct_readings')
        format: csv
        rows: |
          frontier_id,date,source,kwh
          F,2024-09-02,meter,1
          G,2024-09-02,backup_meter,2
          F,2024-09-03,meter,1
          G,2024-09-03,partly_estimated,2
    expect:
      rows: [{date: "2024-09-02", kwh: 3}]

  - name: a_programme_out_of_order_or_a_cancelled_test_is_no_event
    model: int_ddv_event_days
    overrides: *october
    given:
      - input: ref('int_contract_filings')
        rows: [{contract_id: C, ddv_frontier_id: P, registered_on: "2024-09-02", is_by_own_agent: true}]
      - input: ref('int_programmes')
        format: csv
        rows: |
          contract_id,date,disorder
          C,2024-09-01,
          C,2024-09-02,
          C,2024-09-03,above_contract
      - input: ref('stg_tests')
        format: csv
        rows: |
          ddv_frontier_id,date,cancelled
          P,2024-09-04,false
          P,2024-09-05,true
      - {input: ref('stg_past_tests'), rows: []}
      - {input: ref('stg_event_days'), rows: []}
      - {input: "source('raw', 'ddv_2010_activations')", rows: []}
      - {input: "source('raw', 'rd_2015_offers')", rows: []}
    expect:
      format: csv
      rows: |
        date,cause
        2024-09-02,activation
        2024-09-04,test

  - name: a_declared_lbc_is_compared_with_the_one_in_force
    model: fct_declared_baselines
    given:
      - input: ref('stg_declared_baselines')
        rows: [{ddv_frontier_id: P, date: "2024-10-20", day_type: laboral, lbc_kwh: 100}]
      - input: ref('fct_baselines')
        format: csv
        rows: |
          ddv_frontier_id,day_type,calculated_on,valid_until,lbc_kwh
          P,laboral,2024-08-20,2024-10-19,50
          P,laboral,2024-10-20,,99.999
    expect:
      rows: [{difference_kwh: 0.001}]

  - name: a_baseline_of_two_days_is_thin_and_one_of_three_is_not
    model: int_baseline_flags
    given:
      - input: ref('fct_baselines')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,day_type,sample_days,lbc_kwh
          P,2024-08-20,festivo,2,100
          P,2024-08-20,sabado,3,100
      - input: ref('fct_baseline_samples')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,day_type
          P,2024-08-20,festivo
          P,2024-08-20,sabado
      - {input: ref('fct_event_days'), rows: []}
      - {input: ref('fct_contracts'), rows: []}
      - {input: ref('fct_registered_baselines'), rows: []}
      - {input: ref('fct_tests'), rows: []}
    expect:
      rows: [{flag: thin_baseline, day_type: festivo}]
