anchors:
  - &four_days_are_enough
    vars: {earlier_minimum_days: 4}
  # Against their mean, 1000 and 1104.988 err by 5.2494% and 4.7506%.
  - &history_on_and_past_the_limit
    input: ref('fct_earlier_history')
    format: csv
    rows: |
      ddv_frontier_id,calculated_on,date,day_code,measured_kwh,treatment
      ON,2016-02-29,2016-02-01,1,1000,kept
      ON,2016-02-29,2016-02-08,1,1104.988,kept
      ON,2016-02-29,2016-02-15,1,1104.988,kept
      ON,2016-02-29,2016-02-22,1,1000,kept
      PAST,2016-02-29,2016-02-01,1,1000,kept
      PAST,2016-02-29,2016-02-08,1,1104.990,kept
      PAST,2016-02-29,2016-02-15,1,1104.990,kept
      PAST,2016-02-29,2016-02-22,1,1000,kept
  - &monday
    input: ref('dim_days')
    rows: [{date: "2016-02-29", weekday: 1, day_type: laboral}]

unit_tests:
  - name: the_decomposition_qualifies_at_5_percent_and_not_past_it
    model: fct_ddv_2010_baselines
    overrides: *four_days_are_enough
    given:
      - *history_on_and_past_the_limit
      - *monday
      - input: ref('int_ddv_2010_weeks')
        rows:
          - {ddv_frontier_id: "ON", calculated_on: "2016-02-29", valid_until: "2016-03-06"}
          - {ddv_frontier_id: PAST, calculated_on: "2016-02-29", valid_until: "2016-03-06"}
      - input: ref('fct_ddv_2010_indices')
        rows:
          - {ddv_frontier_id: "ON", calculated_on: "2016-02-29", day_code: 1, weekday_index: 1}
          - {ddv_frontier_id: PAST, calculated_on: "2016-02-29", day_code: 1, weekday_index: 1}
    expect:
      format: csv
      rows: |
        ddv_frontier_id,lbc_kwh,error,status
        ON,1052.494,0.05,qualified
        PAST,1052.495,0.050001,above_error_limit

  - name: the_mean_of_2015_qualifies_at_5_percent_and_not_past_it
    model: int_rd_2015_baselines
    overrides: *four_days_are_enough
    given:
      - *history_on_and_past_the_limit
      - *monday
      - input: ref('int_rd_2015_offered_hours')
        rows:
          - {ddv_frontier_id: "ON", date: "2016-02-29", is_critical: true}
          - {ddv_frontier_id: PAST, date: "2016-02-29", is_critical: true}
      - input: ref('dim_member_periods')
        rows:
          - {ddv_frontier_id: "ON", frontier_id: F, valid_from: "2016-02-01", valid_to: "2016-02-29"}
          - {ddv_frontier_id: PAST, frontier_id: G, valid_from: "2016-02-01", valid_to: "2016-02-29"}
      - input: ref('fct_readings')
        rows: [{frontier_id: F, date: "2016-02-22"}, {frontier_id: G, date: "2016-02-22"}]
    expect:
      format: csv
      rows: |
        ddv_frontier_id,error,status
        ON,0.05,qualified
        PAST,0.050001,above_error_limit

  - name: an_hour_is_critical_past_108_percent_of_the_activation_price
    model: fct_critical_hours
    given:
      - input: ref('stg_market_hours')
        format: csv
        rows: |
          date,hour,spot_price_cop_kwh
          2024-10-01,1,1000
          2024-10-01,2,1080
          2024-10-01,3,1080.000001
          2024-10-01,4,
          2024-10-02,1,1080
      - input: ref('stg_scarcity_prices')
        rows:
          - {date: "2024-10-01", activation_price_cop_kwh: 1000, price_cop_kwh: 700}
          - {date: "2024-10-02", price_cop_kwh: 700}
    expect:
      format: csv
      rows: |
        hour,scarcity_basis,is_above_scarcity,is_critical
        1,activation,false,false
        2,activation,true,false
        3,activation,true,true
        1,scarcity,true,true

  - name: a_retailers_balance_is_charges_less_rewards_and_unknown_with_no_settled_user
    model: rpt_apagar_paga_balances
    given:
      - input: ref('fct_apagar_paga_bills')
        format: csv
        rows: |
          month,agent_id,user_id,status,saved_kwh,amount_cop
          2016-03-01,A,1,settled,10,4500
          2016-03-01,A,2,settled,-4,-1800
          2016-03-01,B,3,no_target,,
          2016-03-01,C,4,settled,10,4500
          2016-03-01,C,5,overlapping_bills,,
    expect:
      rows:
        - {agent_id: A, unsettled_users: 0, rewards_cop: 4500, charges_cop: 1800, balance_cop: -2700}
        - {agent_id: B, unsettled_users: 1, rewards_cop: null, charges_cop: null, balance_cop: null}
        - {agent_id: C, unsettled_users: 1, rewards_cop: null, charges_cop: null, balance_cop: null}
