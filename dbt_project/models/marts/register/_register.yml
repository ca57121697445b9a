models:
  - name: dim_frontier_periods
    description: >-
      The history of each commercial frontier, with one row for each period between changes. Join it by date to find who
      represented a frontier on a day. Grain: frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_dim_frontier_periods
          arguments:
            columns: [frontier_id, valid_from]
            holds:
              - valid_from <= valid_to
              - agent_id is not null and multiplier > 0 and loss_factor > 0
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: valid_from
        data_type: date
        description: '{{ doc("valid_from") }}'
      - name: valid_to
        data_type: date
        description: '{{ doc("valid_to") }}'
      - name: agent_id
        data_type: varchar
        description: Its representative; see `dim_agents`.
      - name: kind
        data_type: varchar
        description: >-
          Decides how a missing day is estimated. From its history: `end_user`, `own_consumption`, `auxiliary`. From its
          schedule: `central_plant`, `small_plant`. From the last like weekday: `between_retailers`, `retailer_stn`.
      - name: multiplier
        data_type: decimal(18, 6)
        description: kWh for each unit of its register. Hourly and interval reports take none.
      - name: loss_factor
        data_type: decimal(18, 14)
        description: The factor that refers its energy to the STN.
      - name: upstream_frontier_id
        data_type: varchar
        description: For a plant, the frontier of the submarket that it feeds. Null if there is none.
      - name: contact_email
        data_type: varchar
        description: Where its notices go. Null to use its agent's address.
      - name: load_id
        data_type: bigint
        description: '{{ doc("change_load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("change_line_number") }}'
      - name: factor_load_id
        data_type: bigint
        description: The load of the tfroc or change that set `loss_factor`. Null if it is that of `frontiers`.
      - name: factor_line_number
        data_type: bigint
        description: That row's line in its file.

  - name: dim_ddv_frontier_periods
    description: >-
      The history of each premises, with one row for each period between changes, including the time before its
      registration. Contracts and offers are checked against the period of their filing day (DDV art. 3 and 8.4).
      Grain: ddv_frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_dim_ddv_frontier_periods
          arguments:
            columns: [ddv_frontier_id, valid_from]
            holds:
              - valid_from <= valid_to
              - not is_deregistered or member_count = 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: valid_from
        data_type: date
        description: '{{ doc("valid_from") }}'
      - name: valid_to
        data_type: date
        description: '{{ doc("valid_to") }}'
      - name: agent_id
        data_type: varchar
        description: Its own agent; see `dim_agents`.
      - name: exports_surplus
        data_type: boolean
        description: Whether it delivers surplus to the grid, which bars it from contracts and offers.
      - name: is_deregistered
        data_type: boolean
        description: Whether a change has taken it off the register.
      - name: member_count
        data_type: integer
        description: '{{ doc("frontier_count") }}'
      - name: is_registered
        data_type: boolean
        description: Whether it has been registered, has a member, and lists no frontier that is not a user.
      - name: meter_in_use_by
        data_type: varchar
        description: >-
          A premises registered before it that has one of its members; of several, the lowest id. It is then not
          measured. Null if there is none.
      - name: load_id
        data_type: bigint
        description: '{{ doc("change_load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("change_line_number") }}'

  - name: dim_member_periods
    description: >-
      The periods in which a commercial frontier is a member of a premises. It is a member only within the dates of its
      membership and its own dates, while it is a user's frontier and the premises is not deregistered (DDV art. 3 and
      8.4). Grain: ddv_frontier_id, frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_dim_member_periods
          arguments:
            columns: [ddv_frontier_id, frontier_id, valid_from]
            holds:
              - valid_from <= valid_to
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: valid_from
        data_type: date
        description: '{{ doc("valid_from") }}'
      - name: valid_to
        data_type: date
        description: '{{ doc("valid_to") }}'
