# Each value of the [baseline] settings. The defaults are in _baselines_unit_tests.yml.
anchors:
  - &history
    - input: ref('int_sample_scope')
      format: csv
      rows: |
        ddv_frontier_id,calculated_on,is_stale
        P,2024-08-20,true
        P,2024-08-21,true
        P,2024-08-22,true
    - input: ref('fct_premises_days')
      format: csv
      rows: |
        ddv_frontier_id,date,kwh
        P,2024-08-14,1
        P,2024-08-16,1
        P,2024-08-18,1
    - input: ref('dim_days')
      format: csv
      rows: |
        date,day_type
        2024-08-14,laboral
        2024-08-16,laboral
        2024-08-18,domingo
    - {input: ref('fct_event_days'), rows: []}
    - {input: ref('int_ddv_event_days'), rows: []}
    - {input: ref('int_baseline_members'), rows: []}
    - {input: ref('int_remaining_days'), rows: []}
  - &sample
    - input: ref('int_sample_days')
      format: csv
      rows: |
        ddv_frontier_id,calculated_on,day_type,date,measured_kwh,is_event,is_in_sample
        P,2024-08-20,laboral,2024-08-01,10,false,true
        P,2024-08-20,laboral,2024-08-02,0,false,true
        P,2024-08-20,laboral,2024-08-05,20,false,true
        P,2024-08-20,laboral,2024-08-06,60,false,true
        P,2024-08-20,laboral,2024-08-08,5,true,true
        P,2024-08-20,festivo,2024-06-10,9,false,false
        P,2024-08-20,festivo,2024-07-01,6,false,true
        P,2024-08-20,festivo,2024-07-20,8,false,true
        P,2024-08-20,festivo,2024-08-07,1,true,true

unit_tests:
  # The windows end on 08-17, 08-18 and 08-19. Only the second holds all three days.
  - name: a_lag_moves_both_ends_of_the_look_back
    model: int_sample_days
    overrides: {vars: {baseline_lag_days: 2, baseline_sample_days: 3, baseline_lookback_days: 5}}
    given: *history
    expect:
      format: csv
      rows: |
        calculated_on,date
        2024-08-21,2024-08-14
        2024-08-21,2024-08-16
        2024-08-21,2024-08-18

  # The windows start on 08-15, 08-16 and 08-17. The last holds one measured day too few.
  - name: a_calendar_window_takes_its_measured_days_if_they_are_enough
    model: int_sample_days
    overrides: {vars: {baseline_window: calendar, baseline_sample_days: 5, baseline_calendar_minimum_days: 2}}
    given: *history
    expect:
      format: csv
      rows: |
        calculated_on,date
        2024-08-20,2024-08-16
        2024-08-20,2024-08-18
        2024-08-21,2024-08-16
        2024-08-21,2024-08-18

  - name: a_zero_can_be_dropped_and_holidays_left_as_sampled
    model: int_new_samples
    overrides: {vars: {baseline_zero_days: dropped, baseline_holidays: sample}}
    given: *sample
    expect:
      format: csv
      rows: |
        date,treatment,used_kwh
        2024-08-01,lowest,
        2024-08-02,dropped,
        2024-08-05,kept,20
        2024-08-06,highest,
        2024-08-08,replaced,20
        2024-07-01,kept,6
        2024-07-20,kept,8
        2024-08-07,replaced,7

  - name: a_kept_zero_is_an_ordinary_day_and_two_holidays_are_too_few_to_trim
    model: int_new_samples
    overrides: {vars: {baseline_zero_days: kept, baseline_holidays: trimmed}}
    given: *sample
    expect:
      format: csv
      rows: |
        date,treatment,used_kwh
        2024-08-01,kept,10
        2024-08-02,lowest,
        2024-08-05,kept,20
        2024-08-06,highest,
        2024-08-08,replaced,15
        2024-07-01,kept,6
        2024-07-20,kept,8
        2024-08-07,replaced,7

  # 08-02 is replaced by 10 and ties with 08-01, which is earlier. 08-08 takes the mean of 10, 20 and 60.
  - name: trimming_after_replacing_lets_every_ordinary_day_be_a_donor
    model: int_new_samples
    overrides: {vars: {baseline_trim: after_replacing, baseline_holidays: trimmed}}
    given: *sample
    expect:
      format: csv
      rows: |
        date,treatment,used_kwh
        2024-08-01,lowest,
        2024-08-02,replaced,10
        2024-08-05,kept,20
        2024-08-06,highest,
        2024-08-08,replaced,30
        2024-07-01,lowest,
        2024-07-20,highest,
        2024-08-07,replaced,7

  - name: a_replaced_day_can_be_trimmed_and_added_holidays_never_are
    model: int_new_samples
    overrides: {vars: {baseline_trim: after_replacing}}
    given:
      - input: ref('int_sample_days')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,day_type,date,measured_kwh,is_event,is_in_sample
          P,2024-08-20,laboral,2024-08-01,10,false,true
          P,2024-08-20,laboral,2024-08-02,5,true,true
          P,2024-08-20,laboral,2024-08-05,10,false,true
          P,2024-08-20,festivo,2024-06-03,7,false,false
          P,2024-08-20,festivo,2024-06-10,9,false,false
          P,2024-08-20,festivo,2024-07-01,6,false,true
    expect:
      format: csv
      rows: |
        date,treatment,used_kwh,first_donor_date
        2024-08-01,lowest,,
        2024-08-02,highest,,2024-08-01
        2024-08-05,kept,10,
        2024-06-03,added,7,
        2024-06-10,added,9,
        2024-07-01,kept,6,
