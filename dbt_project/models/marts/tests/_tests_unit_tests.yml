anchors:
  - &october {vars: {first_day: "2024-01-01", through: "2024-10-31"}}
  - &zeros {kwh_01: 0, kwh_02: 0, kwh_03: 0, kwh_04: 0, kwh_05: 0, kwh_06: 0, kwh_07: 0, kwh_08: 0,
            kwh_09: 0, kwh_10: 0, kwh_11: 0, kwh_12: 0, kwh_13: 0, kwh_14: 0, kwh_15: 0, kwh_16: 0,
            kwh_17: 0, kwh_18: 0, kwh_19: 0, kwh_20: 0, kwh_21: 0, kwh_22: 0, kwh_23: 0, kwh_24: 0}
  - &contracts
    input: ref('int_admitted_frontiers')
    format: csv
    rows: |
      contract_id,ddv_frontier_id,registered_on,start_date,end_date
      C,P,2024-08-25,2024-09-01,2024-09-20
      next,P,2024-09-25,2024-10-01,2024-10-10

unit_tests:
  - name: a_test_is_shortened_to_what_the_daily_quantity_covers
    model: int_contract_quantities
    given:
      - input: ref('int_contract_filings')
        rows: [{contract_id: C, ddv_frontier_id: P, start_date: "2024-09-01", kwh_day: 960, kwh_festivo: 100}]
      - input: ref('stg_contract_curves')
        rows:
          - &curve {<<: *zeros, contract_id: C, ddv_frontier_id: P, curve: disconnection, day_type: laboral, kwh_09: 240}
          - {<<: *curve, day_type: sabado, kwh_09: 240.001}
          - {<<: *curve, day_type: domingo, kwh_09: 961}
      - {input: ref('dim_days'), rows: []}
    expect:
      format: csv
      rows: |
        day_type,covered_hours,hourly_target_kwh
        laboral,4,240
        sabado,3,240.001
        domingo,0,961
        festivo,23,4.167

  - name: a_first_test_passes_on_its_target_if_declared_within_12_hours
    model: int_first_tests
    given:
      - {input: ref('stg_official_tests'), rows: []}
      - input: ref('int_filed_tests')
        rows:
          - &filed {ddv_frontier_id: passed, kind: first, contract_id: C, date: "2024-09-03", filed_on: "2024-09-03",
                    start_hour: 24, cancelled: false, contract_hours: 1, contract_hourly_target_kwh: 40,
                    declared_result: passed, declared_at: "2024-09-04 12:00:00"}
          - {<<: *filed, ddv_frontier_id: late, declared_at: "2024-09-04 12:00:01"}
          - {<<: *filed, ddv_frontier_id: raised, cnd_hourly_target_kwh: 40.001}
          - {<<: *filed, ddv_frontier_id: longer, cnd_hours: 2}
      - input: ref('fct_baseline_hours')
        format: csv
        rows: |
          ddv_frontier_id,date,hour,measured_kwh,reduction_kwh
          passed,2024-09-03,24,60,40
          late,2024-09-03,24,60,40
          raised,2024-09-03,24,60,40
      - {input: ref('int_frontier_reductions'), rows: []}
      - {input: ref('int_admitted_quantities'), rows: []}
      - {input: ref('int_activated_frontiers'), rows: []}
    expect:
      format: csv
      rows: |
        ddv_frontier_id,result,reason,request_deadline
        passed,passed,,
        late,failed,not_declared,2024-09-04
        raised,failed,below_target,2024-09-07
        longer,void,,

  - name: an_activation_passes_on_the_tests_target
    model: int_first_tests
    given:
      - {input: ref('stg_official_tests'), rows: []}
      - input: ref('int_frontier_reductions')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,day_type,measured_kwh,reduction_kwh
          C,P,2024-09-02,laboral,1,160
          C,P,2024-09-03,laboral,1,159.999
          C,P,2024-09-07,sabado,1,0
      - input: ref('int_admitted_quantities')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,day_type,covered_hours,hourly_target_kwh
          C,P,laboral,4,40
          C,P,sabado,4,0
      - {input: ref('int_filed_tests'), rows: []}
      - {input: ref('fct_baseline_hours'), rows: []}
      - {input: ref('int_activated_frontiers'), rows: []}
    expect:
      format: csv
      rows: |
        date,result
        2024-09-02,passed
        2024-09-03,failed

  - name: a_cancelled_second_test_is_owed_under_the_next_contract
    model: int_carried_tests
    given:
      - *contracts
      - input: ref('int_first_tests')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,kind,result,request_deadline,hours,hourly_target_kwh
          C,P,2024-09-02,activation,failed,2024-09-06,4,30
          C,P,2024-09-03,first,failed,2024-09-07,4,40
      - input: ref('int_filed_tests')
        rows: [{ddv_frontier_id: P, kind: second, requested_on: "2024-09-07", cancelled: true}]
    expect:
      format: csv
      rows: |
        is_outlook,failed_on,contract_id,hourly_target_kwh
        false,2024-09-03,next,40
        true,2024-09-03,next,40

  - name: a_carried_test_is_held_at_the_larger_target_and_graded_against_both
    model: int_second_tests
    given:
      - {input: ref('stg_official_tests'), rows: []}
      - input: ref('int_filed_tests')
        rows:
          - {ddv_frontier_id: P, kind: second, contract_id: next, requested_on: "2024-10-02", filed_on: "2024-10-02",
             date: "2024-10-04", start_hour: 9, cancelled: false, contract_hours: 1, contract_hourly_target_kwh: 40,
             declared_result: passed, declared_at: "2024-10-04 20:00:00"}
      - input: ref('int_carried_tests')
        rows: [{is_outlook: false, ddv_frontier_id: P, held_on: "2024-10-04", hours: 1, hourly_target_kwh: 40.001}]
      - input: ref('fct_baseline_hours')
        rows: [{ddv_frontier_id: P, date: "2024-10-04", hour: 9, measured_kwh: 60, reduction_kwh: 40}]
      - {input: ref('int_first_tests'), rows: []}
    expect:
      rows: [{target_kwh: 40.001, result: failed, other_target_kwh: 40, other_result: passed}]

  - name: a_second_test_held_one_day_after_the_term_is_deemed_failed
    model: int_deemed_tests
    overrides: *october
    given:
      - input: ref('int_admitted_frontiers')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,start_date,end_date
          C,inside,2024-09-01,2024-09-20
          C,after,2024-09-01,2024-09-20
      - input: ref('int_programmes')
        rows: [{contract_id: C, date: "2024-09-10", programmed_kwh: 500}]
      - input: ref('int_frontier_reductions')
        rows: [{contract_id: C, date: "2024-09-10", reduction_kwh: 499.999}]
      - input: ref('int_second_requests')
        format: csv
        rows: |
          ddv_frontier_id,requested_on,was_cancelled,held_on
          inside,2024-09-12,false,2024-09-20
          after,2024-09-12,false,2024-09-21
      - {input: ref('int_first_tests'), rows: []}
      - {input: ref('stg_past_tests'), rows: []}
    expect:
      rows: [{ddv_frontier_id: after, date: "2024-09-20"}]

  - name: a_zero_waits_for_a_second_test_requested_by_the_deadline
    model: int_failed_test_zeros
    overrides: *october
    given:
      - *contracts
      - input: ref('int_first_tests')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,kind,result,request_deadline
          C,P,2024-09-02,activation,failed,2024-09-06
          C,P,2024-09-03,first,failed,2024-09-07
      - input: ref('int_second_requests')
        rows: [{ddv_frontier_id: P, requested_on: "2024-09-07", cancelled: false}]
      - input: ref('int_test_results')
        rows: [{ddv_frontier_id: P, date: "2024-10-04", kind: first, result: passed}]
      - {input: ref('int_carried_tests'), rows: []}
    expect:
      format: csv
      rows: |
        failed_on,ground,start_date,end_date
        2024-09-02,no_second_requested,2024-09-07,2024-10-04
        2024-09-03,second_not_held,2024-09-21,2024-10-04

  - name: a_failure_counts_in_the_12_whole_months_after_its_own
    model: int_counted_failures
    overrides: *october
    given:
      - input: ref('int_premises')
        rows: [{ddv_frontier_id: P, registered_on: "2024-06-01"}]
      - input: ref('dim_days')
        rows: [{date: "2024-05-01", month: "2024-05-01"}, {date: "2024-06-01", month: "2024-06-01"}]
      - input: ref('int_test_results')
        format: csv
        rows: |
          ddv_frontier_id,date,result
          P,2023-05-31,failed
          P,2023-06-01,failed
          P,2024-05-31,failed
          P,2024-06-01,failed
    expect:
      format: csv
      rows: |
        month,failed_on
        2024-06-01,2023-06-01
        2024-06-01,2024-05-31

  - name: a_new_ban_needs_three_failures_since_the_last_began
    model: int_bans
    overrides: *october
    given:
      - input: ref('int_counted_failures')
        format: csv
        rows: |
          ddv_frontier_id,month,failed_on,recency
          P,2023-05-01,2023-03-10,2
          P,2023-06-01,2023-03-10,3
          P,2023-08-01,2023-05-31,3
          P,2023-09-01,2023-06-01,3
    expect:
      format: csv
      rows: |
        start_date,end_date
        2023-06-01,2024-05-31
        2023-09-01,2024-08-31

  - name: an_earlier_cancellation_ends_the_day_before_its_anniversary
    model: int_sanctions
    overrides: *october
    given:
      - input: ref('int_premises')
        rows: [{registered_on: "2024-11-01", ddv_frontier_id: P, cancelled_on: "2022-03-15"}]
      - {input: ref('int_failed_test_zeros'), rows: []}
      - {input: ref('int_bans'), rows: []}
      - {input: ref('int_inherited_bans'), rows: []}
    expect:
      rows: [{is_outlook: true, sanction: earlier_cancellation, start_date: "2022-03-15", end_date: "2023-03-14"}]

  - name: only_a_pass_restarts_the_count_of_60_days_under_contracts
    model: int_test_records
    overrides: *october
    given:
      - input: ref('int_admitted_frontiers')
        format: csv
        rows: |
          ddv_frontier_id,start_date,end_date
          P,2024-08-01,2024-08-30
          P,2024-09-10,2024-10-09
          P,2024-10-20,2024-11-18
      - input: ref('int_test_results')
        format: csv
        rows: |
          ddv_frontier_id,date,kind,result
          P,2024-08-01,first,passed
          P,2024-09-15,first,failed
      - {input: ref('int_premises'), rows: []}
      - input: ref('dim_parameters')
        rows: [{name: test_validity_days, valid_from: "2022-06-30", value: 60}]
    expect:
      format: csv
      rows: |
        valid_from,is_passed,expired_on
        2024-08-01,true,2024-10-20
        2024-09-15,false,2024-10-20

  - name: a_test_falls_due_on_the_60th_day_under_contracts
    model: int_test_obligations
    overrides: *october
    given:
      - input: ref('int_admitted_frontiers')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,registered_on,start_date,end_date
          C,sixty,2024-08-25,2024-09-01,2024-11-20
          C,fewer,2024-08-25,2024-09-01,2024-11-20
          D,new,2024-10-25,2024-10-28,2024-11-02
      - input: ref('int_admitted_quantities')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,is_in_term,hourly_target_kwh
          C,sixty,true,40
          C,fewer,true,40
          D,new,true,40
      - input: ref('int_test_records')
        format: csv
        rows: |
          ddv_frontier_id,valid_from,valid_to,last_tested_on,expired_on
          sixty,2024-09-01,2999-12-31,2024-09-01,2024-10-31
          fewer,2024-09-02,2999-12-31,2024-09-02,2024-11-01
          new,1899-12-31,2999-12-31,,
      - {input: ref('fct_ddv_contract_days'), rows: []}
      - {input: ref('int_second_requests'), rows: []}
      - {input: ref('int_carried_tests'), rows: []}
      - {input: ref('int_failed_test_zeros'), rows: []}
      - {input: ref('stg_tests'), rows: []}
    expect:
      format: csv
      rows: |
        is_outlook,ddv_frontier_id,reason,deadline
        false,sixty,sixty_days,2024-11-07
        false,new,never_tested,2024-11-02
        true,sixty,sixty_days,2024-11-07
        true,fewer,sixty_days,2024-11-08
        true,new,never_tested,2024-11-02

  - name: a_proposed_test_avoids_activations_and_ends_by_midnight
    model: fct_tests_due
    overrides: *october
    given:
      - input: ref('int_test_obligations')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,reason,deadline,start_date,end_date,is_outlook,is_current
          C,P,never_tested,2024-11-02,2024-10-26,2024-11-20,false,true
      - input: ref('dim_days')
        format: csv
        rows: |
          date,day_type
          2024-10-31,laboral
          2024-11-01,laboral
          2024-11-02,laboral
          2024-11-03,laboral
      - input: ref('int_programmes')
        rows: [{contract_id: C, date: "2024-11-01"}]
      - input: ref('int_admitted_quantities')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,day_type,covered_hours,hourly_target_kwh,test_start_hour
          C,P,laboral,4,40,22
      - {input: ref('int_first_tests'), rows: []}
      - {input: ref('int_carried_tests'), rows: []}
    expect:
      rows: [{proposed_date: "2024-11-02", proposed_start_hour: 21}]

  - name: a_ban_follows_the_meters_of_the_last_failure_into_later_premises
    model: int_inherited_bans
    overrides: *october
    given:
      - input: ref('int_bans')
        rows: [{ddv_frontier_id: P, start_date: "2024-06-01", end_date: "2025-05-31"}]
      - input: ref('int_counted_failures')
        format: csv
        rows: |
          ddv_frontier_id,month,failed_on
          P,2024-06-01,2024-04-10
          P,2024-06-01,2024-05-10
      - input: ref('int_premises')
        format: csv
        rows: |
          ddv_frontier_id,registered_on
          P,2024-01-01
          O,2024-01-01
          Q,2024-07-01
          R,2024-07-01
      - input: ref('int_member_periods')
        format: csv
        rows: |
          ddv_frontier_id,frontier_id,valid_from,valid_to,is_outlook
          P,F,2024-01-01,2024-05-10,true
          P,G,2024-01-01,2024-05-09,true
          O,F,2024-01-01,2999-12-31,true
          Q,F,2024-01-01,2024-08-31,true
          R,G,2024-01-01,2999-12-31,true
    expect:
      format: csv
      rows: |
        ddv_frontier_id,start_date,end_date
        Q,2024-07-01,2024-08-31
