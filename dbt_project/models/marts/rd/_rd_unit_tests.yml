anchors:
  - &october {vars: {first_day: "2024-01-01", through: "2024-10-31"}}
  - &no_mwh {mwh_01: 0, mwh_02: 0, mwh_03: 0, mwh_04: 0, mwh_05: 0, mwh_06: 0, mwh_07: 0, mwh_08: 0,
             mwh_09: 0, mwh_10: 0, mwh_11: 0, mwh_12: 0, mwh_13: 0, mwh_14: 0, mwh_15: 0, mwh_16: 0,
             mwh_17: 0, mwh_18: 0, mwh_19: 0, mwh_20: 0, mwh_21: 0, mwh_22: 0, mwh_23: 0, mwh_24: 0}

unit_tests:
  - name: offers_close_on_wednesday_at_9_and_the_day_before_at_8
    model: int_rd_offer_versions
    given:
      - input: ref('stg_rd_weekly_offers')
        rows: [{week_start: "2024-05-13"}]
      - input: ref('stg_rd_daily_offers')
        rows: [{date: "2024-07-01"}]
    expect:
      format: csv
      rows: |
        stage,closes_at
        1,2024-05-08 09:00:00
        2,2024-06-30 08:00:00

  - name: an_offer_of_1_mwh_one_second_before_closing_is_valid
    model: int_rd_offer_faults
    given:
      - input: ref('int_rd_offer_versions')
        rows:
          - &offer {offer_id: a, load_id: 1, line_number: 1, stage: 2, agent_id: A, ddv_frontier_ids: P, smallest_mwh: 1,
                    start_date: "2024-07-01", submitted_at: "2024-06-30 07:59:59", closes_at: "2024-06-30 08:00:00"}
          - {<<: *offer, offer_id: a, load_id: 2, submitted_at: "2024-06-30 08:00:00"}
          - {<<: *offer, offer_id: c, load_id: 3, submitted_at: "2024-06-30 08:00:00"}
          - {<<: *offer, offer_id: d, load_id: 4, smallest_mwh: 0.999999}
          - {<<: *offer, offer_id: e, load_id: 5, start_date: "2024-07-02"}
      - input: ref('stg_rd_periods')
        rows: [{stage: 2, start_date: "2024-07-01", end_date: "2024-07-01"}]
      - {input: ref('dim_days'), rows: []}
      - input: ref('int_premises_periods')
        rows: [{is_outlook: true, ddv_frontier_id: P, agent_id: A, is_registered: true, valid_from: "2024-06-30", valid_to: "2024-06-30"}]
    expect:
      format: csv
      rows: |
        load_id,reason
        2,late
        3,late
        4,below_minimum
        5,outside_programme

  - name: an_invalid_offer_does_not_replace_an_earlier_valid_one
    model: int_rd_offers
    given:
      - input: ref('int_rd_offer_versions')
        format: csv
        rows: |
          stage,offer_id,load_id,line_number,submitted_at,ddv_frontier_ids
          2,a,1,1,2024-10-30 07:00:00,P
          2,a,2,1,2024-11-01 07:00:00,P
          2,a,3,1,2024-11-02 07:00:00,P
      - input: ref('int_rd_offer_faults')
        rows: [{load_id: 3, line_number: 1, reason: late}]
    expect:
      format: csv
      rows: |
        is_outlook,load_id,has_invalid_repeat
        false,1,false
        true,2,true

  - name: a_weekly_offer_is_accepted_up_to_the_reserve_price
    model: int_rd_offer_days
    given:
      - input: ref('int_rd_offered_days')
        format: csv
        rows: |
          stage,offer_id,start_date,date,price_cop_mwh,is_outlook
          1,on,2024-05-13,2024-05-13,500,false
          1,past,2024-05-13,2024-05-14,500.01,false
          1,unknown,2024-05-20,2024-05-20,500,false
          2,taken,,2024-05-13,1,false
          2,free,,2024-05-14,1,false
      - input: ref('int_rd_offer_frontiers')
        format: csv
        rows: |
          stage,offer_id,ddv_frontier_id,is_outlook
          1,on,P,false
          1,past,P,false
          1,unknown,P,false
          2,taken,P,false
          2,free,P,false
      - input: ref('stg_rd_reserve_prices')
        rows: [{week_start: "2024-05-13", price_cop_mwh: 500}]
      - {input: ref('int_ddv_event_days'), rows: []}
    expect:
      format: csv
      rows: |
        offer_id,has_reserve_price,reason
        on,true,
        past,true,above_reserve
        unknown,false,
        taken,false,other_programme
        free,false,

  - name: the_marginal_plant_is_the_first_that_covers_the_demand
    model: int_rd_market_hours
    given:
      - input: ref('stg_market_hours')
        format: csv
        rows: |
          date,hour,demand_kwh,spot_purchases_kwh
          2024-07-01,1,100000,1
          2024-07-01,1,100000.001,1
          2024-07-01,1,900000,1
      - &steps
        input: ref('int_rd_supply_steps')
        format: csv
        rows: |
          date,hour,price_cop_kwh,from_kwh,to_kwh,is_cheapest,is_dearest
          2024-07-01,1,100,0,100000,true,false
          2024-07-01,1,300,100000,200000,false,true
    expect:
      format: csv
      rows: |
        demand_kwh,price_without_cop_kwh
        100000,100
        100000.001,300
        900000,300

  - name: offers_are_in_merit_while_the_benefit_equals_their_cost
    description: >-
      2 MWh bring 300 x 10000 - 100 x 8000 = 2 200 000 COP, and 3 MWh 2 300 000. The CND dispatched only the other offer.
    model: int_rd_offer_hours
    given:
      - input: ref('stg_rd_daily_offers')
        rows:
          - {<<: *no_mwh, _load_id: 1, _line: 1, offer_id: a, date: "2024-07-01", submitted_at: "2024-06-30", mwh_01: 2}
          - {<<: *no_mwh, _load_id: 1, _line: 2, offer_id: b, date: "2024-07-01", submitted_at: "2024-06-30", mwh_01: 1}
      - input: ref('int_rd_offer_days')
        format: csv
        rows: |
          stage,offer_id,date,price_cop_mwh,load_id,line_number
          2,a,2024-07-01,1100000,1,1
          2,b,2024-07-01,1100000.01,1,2
      - input: ref('int_rd_market_hours')
        rows: [{date: "2024-07-01", hour: 1, demand_kwh: 102000, spot_purchases_kwh: 10000, price_without_cop_kwh: 300}]
      - *steps
      - input: ref('stg_rd_dispatch')
        rows: [{<<: *no_mwh, offer_id: b, date: "2024-07-01", mwh_01: 1.001}]
    expect:
      format: csv
      rows: |
        offer_id,merit_kwh,accepted_kwh
        a,2000,0
        b,0,1000

  - name: pay_rounds_half_up_and_the_deviation_is_1_3_times_the_price
    model: fct_rd_offers
    given:
      - input: ref('int_rd_acceptances')
        format: csv
        rows: |
          stage,offer_id,date,price_cop_mwh,accepted_kwh,is_outlook
          2,under,2024-07-01,100000.01,2000,false
          2,over,2024-07-01,100000.01,2000,false
      - input: ref('fct_rd_frontier_days')
        format: csv
        rows: |
          stage,offer_id,date,reduction_kwh
          2,under,2024-07-01,1500
          2,over,2024-07-01,2000.001
      - input: ref('int_rd_offers')
        rows: [{is_outlook: false, stage: 2, offer_id: under}, {is_outlook: false, stage: 2, offer_id: over}]
    expect:
      format: csv
      rows: |
        offer_id,verified_kwh,payment_cop,deviation_cop
        under,1500,150000.02,65000.01
        over,2000,200000.02,0

  - name: the_last_cent_of_a_tie_goes_to_the_lower_agent
    model: fct_rd_cost_shares
    given:
      - input: ref('fct_rd_offers')
        rows: [{stage: 1, date: "2024-05-21", payment_cop: 100}]
      - input: ref('stg_retailer_demand')
        format: csv
        rows: |
          date,agent_id,kwh
          2024-05-21,Z,5
          2024-05-21,X,5
          2024-05-21,Y,5
    expect:
      format: csv
      rows: |
        agent_id,cost_cop
        X,33.34
        Y,33.33
        Z,33.33

  - name: a_filed_period_replaces_the_one_with_its_start
    model: stg_rd_periods
    given:
      - input: ref('rd_stages')
        format: csv
        rows: |
          stage,start_date,end_date
          1,2024-05-13,2024-06-30
          2,2024-07-01,2024-10-31
      - input: source('raw', 'rd_periods')
        format: csv
        rows: |
          _load_id,stage,start_date,end_date
          1,1,2024-05-14,2024-07-07
          1,2,2024-07-01,2024-09-10
    expect:
      format: csv
      rows: |
        stage,start_date,end_date
        1,2024-05-13,2024-06-30
        1,2024-05-14,2024-07-07
        2,2024-07-01,2024-09-10

  - name: a_day_is_lost_to_another_programme_only_if_all_frontiers_are_in_it
    model: int_rd_offer_days
    overrides: *october
    given:
      - input: ref('int_rd_offered_days')
        format: csv
        rows: |
          stage,offer_id,date,is_outlook
          1,O,2024-05-20,false
          1,O,2024-05-21,false
      - input: ref('int_rd_offer_frontiers')
        rows: [{is_outlook: false, stage: 1, offer_id: O, ddv_frontier_id: P}, {is_outlook: false, stage: 1, offer_id: O, ddv_frontier_id: Q}]
      - input: ref('int_ddv_event_days')
        format: csv
        rows: |
          ddv_frontier_id,date
          P,2024-05-20
          Q,2024-05-20
          P,2024-05-21
      - {input: ref('stg_rd_reserve_prices'), rows: []}
    expect:
      format: csv
      rows: |
        date,reason
        2024-05-20,other_programme
        2024-05-21,

  - name: the_price_delta_needs_purchases_left_to_bear_it
    model: fct_rd_hours
    given:
      - input: ref('int_rd_activations')
        format: csv
        rows: |
          date,hour,cost,accepted_kwh
          2024-07-01,1,200000000000000000,2000
          2024-07-01,2,200000000000000000,2000
      - input: ref('int_rd_market_hours')
        format: csv
        rows: &hours |
          date,hour,spot_purchases_kwh
          2024-07-01,1,2003
          2024-07-01,2,2000
      - input: ref('stg_market_hours')
        format: csv
        rows: *hours
      - {input: ref('int_rd_supply_steps'), rows: []}
      - {input: ref('stg_rd_prices'), rows: []}
      - {input: ref('stg_rd_periods'), rows: []}
    expect:
      format: csv
      rows: |
        hour,cost_cop,delta_cop_kwh
        1,200000,66666.6667
        2,200000,

  - name: a_frontier_in_another_programme_verifies_nothing
    model: fct_rd_frontier_days
    given:
      - input: ref('int_rd_acceptances')
        rows: [{is_outlook: false, stage: 1, offer_id: O, date: "2024-05-21", status: accepted, verification: daily}]
      - input: ref('int_rd_offer_frontiers')
        rows: [{is_outlook: false, stage: 1, offer_id: O, ddv_frontier_id: P}, {is_outlook: false, stage: 1, offer_id: O, ddv_frontier_id: Q}]
      - input: ref('fct_baseline_days')
        format: csv
        rows: |
          ddv_frontier_id,date,lbc_kwh
          P,2024-05-21,100
          Q,2024-05-21,100
      - input: ref('fct_premises_days')
        format: csv
        rows: |
          ddv_frontier_id,date,kwh
          P,2024-05-21,60
          Q,2024-05-21,60
      - {input: ref('int_ddv_event_days'), rows: [{ddv_frontier_id: P, date: "2024-05-21"}]}
      - {input: ref('fct_rd_offer_hours'), rows: []}
      - {input: ref('fct_baseline_hours'), rows: []}
    expect:
      format: csv
      rows: |
        ddv_frontier_id,reduction_kwh,reason
        P,0,other_programme
        Q,40,

  - name: a_weekly_offer_counts_once_in_each_of_its_months
    model: rpt_rd_indicators
    given:
      - input: ref('fct_rd_offers')
        format: csv
        rows: |
          stage,offer_id,date,status,price_cop_mwh,offered_kwh
          1,a,2024-05-30,accepted,100,1000
          1,a,2024-05-31,accepted,100,2000
          1,a,2024-06-01,rejected,100,1000
          1,b,2024-05-31,rejected,500,1000
      - {input: ref('int_rd_hour_results'), rows: []}
      - {input: ref('fct_rd_frontier_days'), rows: []}
      - {input: ref('dim_days'), rows: []}
    expect:
      format: csv
      rows: |
        month,offers_presented,offers_dispatched,mean_price_cop_mwh,weighted_price_cop_mwh
        2024-05-01,2,1,300,200
        2024-06-01,1,0,100,100
