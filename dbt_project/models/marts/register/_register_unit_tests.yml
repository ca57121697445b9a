unit_tests:
  - name: a_change_sets_the_cells_that_it_fills_from_its_date
    model: int_frontier_periods
    given:
      - input: ref('stg_frontiers')
        rows: [{frontier_id: F, agent_id: A, multiplier: 1, loss_factor: 1, is_described: true,
                start_date: "2024-01-01", last_date: "2024-12-31"}]
      - input: ref('stg_frontier_changes')
        format: csv
        rows: |
          frontier_id,date,agent_id,multiplier
          F,2023-12-31,,2
          F,2024-10-01,B,
          F,2025-01-01,C,
      - input: ref('stg_loss_factors')
        rows: [{frontier_id: F, date: "2024-12-31", loss_factor: 1.1, agent_id: Z}]
    expect:
      format: csv
      rows: |
        is_outlook,valid_from,valid_to,agent_id,multiplier,loss_factor
        true,2024-01-01,2024-09-30,A,2,1
        true,2024-10-01,2024-12-30,B,2,1
        true,2024-12-31,2024-12-31,B,2,1.1
        false,2024-01-01,2024-09-30,A,2,1
        false,2024-10-01,2024-12-31,B,2,1

  - name: a_membership_breaks_only_at_a_gap
    model: int_member_periods
    given:
      - input: ref('int_listed_frontiers')
        format: csv
        rows: |
          ddv_frontier_id,frontier_id,valid_from,valid_to,is_user
          P,F,2024-01-01,2024-01-31,true
          P,F,2024-02-01,2024-02-10,true
          P,F,2024-02-11,2024-02-11,false
          P,F,2024-02-12,2999-12-31,true
    expect:
      format: csv
      rows: |
        valid_from,valid_to
        2024-01-01,2024-02-10
        2024-02-12,2999-12-31

  - name: a_meter_serves_the_premises_registered_first
    model: int_premises_periods
    given:
      - input: ref('int_member_periods')
        format: csv
        rows: |
          ddv_frontier_id,frontier_id,valid_from,valid_to,is_outlook
          P,F,1995-01-01,2024-09-30,true
          Q,F,1995-01-01,2999-12-31,true
      - input: ref('int_premises_states')
        rows:
          - {registered_on: "2024-08-20", is_outlook: true, ddv_frontier_id: P, valid_from: "1995-01-01", valid_to: "2999-12-31"}
          - {registered_on: "2024-08-20", is_outlook: true, ddv_frontier_id: Q, valid_from: "1995-01-01", valid_to: "2999-12-31"}
      - {input: ref('int_listed_frontiers'), rows: []}
    expect:
      format: csv
      rows: |
        ddv_frontier_id,valid_from,is_registered,meter_in_use_by
        P,1995-01-01,false,
        P,2024-08-20,true,
        P,2024-10-01,false,
        Q,1995-01-01,false,
        Q,2024-08-20,true,P
        Q,2024-10-01,true,
