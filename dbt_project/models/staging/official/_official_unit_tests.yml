anchors:
  - &lbcs
    - input: ref('int_baseline_dates')
      format: csv
      rows: |
        ddv_frontier_id,calculated_on
        P,2024-09-10
        P,2024-09-11
    - input: ref('fct_baseline_samples')
      format: csv
      rows: |
        ddv_frontier_id,calculated_on,day_type,used_kwh
        P,2024-09-10,laboral,100
        P,2024-09-11,laboral,100
    - input: ref('int_official_baselines')
      rows: [{ddv_frontier_id: P, date: "2024-09-01", valid_until: "2024-09-10", day_type: laboral, lbc_kwh: 0}]
    - {input: ref('int_new_samples'), rows: []}
  # Working days alone.
  - &laboral {day_types: "(values ('laboral')) as day_types (day_type)"}
  - &past_tests
    - input: ref('stg_past_tests')
      format: csv
      rows: |
        ddv_frontier_id,date,result
        P,2024-01-01,passed
        P,2024-01-02,failed
        P,2024-01-03,passed
    - input: ref('stg_official_tests')
      format: csv
      rows: |
        ddv_frontier_id,date,kind,result,file
        P,2024-01-01,past,failed,a.csv
        P,2024-01-02,past,passed,a.csv
        P,2024-01-03,first,failed,a.csv
    - {input: ref('int_deemed_tests'), rows: []}
    - {input: ref('int_first_tests'), rows: []}
    - {input: ref('int_second_tests'), rows: []}

unit_tests:
  - name: the_higher_version_rules_and_then_the_later_file
    model: stg_official_ddvv
    given:
      - input: source('raw', 'official_ddvv')
        format: csv
        rows: |
          contract_id,ddv_frontier_id,date,ddvv_kwh,version,_load_id,_line
          C,,2024-09-02,1,tx10,1,2
          C,,2024-09-02,2,tx3,2,2
          C,P,2024-09-02,3,txf,1,3
          C,P,2024-09-02,4,txf,2,3
          C,P,2024-09-02,5,,3,2
          C,P,2024-11-01,6,,1,4
      - input: ref('dim_files')
        rows: [{load_id: 1}, {load_id: 2}, {load_id: 3, asic_version: 3}]
    expect:
      format: csv
      rows: |
        ddv_frontier_id,ddvv_kwh,version
        ,1,tx10
        P,4,txf

  - name: an_official_lbc_holds_until_the_next_or_a_later_lost_member
    model: int_official_baselines
    given:
      - input: ref('stg_official_baselines')
        format: csv
        rows: |
          ddv_frontier_id,date,day_type,lbc_kwh
          P,2024-08-01,laboral,1
          P,2024-08-02,laboral,2
          P,2024-09-09,laboral,3
          P,2024-09-10,sabado,4
      - input: ref('int_premises')
        rows: [{ddv_frontier_id: P, registered_on: "2024-08-20"}]
      - input: ref('int_member_periods')
        rows: [{is_outlook: true, ddv_frontier_id: P, valid_to: "2024-09-09"}, {is_outlook: true, ddv_frontier_id: P, valid_to: "2999-12-31"}]
    expect:
      format: csv
      rows: |
        lbc_kwh,date,valid_until
        2,2024-08-20,2024-09-08
        3,2024-09-09,2024-09-09
        4,2024-09-10,

  - name: the_registered_lbc_is_the_official_one_in_force_even_of_0
    model: int_baselines
    overrides: {macros: *laboral}
    given: *lbcs
    expect:
      format: csv
      rows: |
        calculated_on,registered_lbc_kwh
        2024-09-10,0
        2024-09-11,100

  - name: a_trial_build_can_leave_official_lbcs_from_ruling
    model: int_baselines
    overrides: {vars: {official_lbcs_rule: false}, macros: *laboral}
    given: *lbcs
    expect:
      rows: [&ours {registered_lbc_kwh: 100, is_official: false}, *ours]

  - name: an_official_result_rules_the_test_of_its_date_and_kind
    model: fct_tests
    given: *past_tests
    expect:
      format: csv
      rows: |
        date,result,reason,computed_result,official_file
        2024-01-01,failed,official,passed,a.csv
        2024-01-02,passed,,failed,a.csv
        2024-01-03,passed,,passed,

  - name: a_trial_build_can_leave_official_results_from_ruling
    model: fct_tests
    overrides: {vars: {official_tests_rule: false}}
    given: *past_tests
    expect:
      format: csv
      rows: |
        date,result,is_official
        2024-01-01,passed,false
        2024-01-02,failed,false
        2024-01-03,passed,false
