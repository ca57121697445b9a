models:
  - name: rpt_outlook_members
    description: >-
      The same as `dim_member_periods`, but it also counts filings for later days, so it includes premises that are not
      yet registered. `portfolio` and `backtest` read it. Grain: ddv_frontier_id, frontier_id and valid_from.
    data_tests:
      - grain:
          arguments:
            columns: [ddv_frontier_id, frontier_id, valid_from]
    columns:
      - {name: ddv_frontier_id, data_type: varchar, description: '{{ doc("ddv_frontier_id") }}'}
      - {name: frontier_id, data_type: varchar, description: The commercial frontier.}
      - {name: valid_from, data_type: date, description: Its first day as a member.}
      - {name: valid_to, data_type: date, description: "Its last day as a member; 2999-12-31 if none is known."}
      - {name: registered_on, data_type: date, description: "The day on which the premises was, or will be, registered."}
