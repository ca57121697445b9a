models:
  - name: int_premises_states
    description: >-
      What is filed of each premises, from one change to the next. Grain: ddv_frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_premises_states
          arguments:
            columns: [ddv_frontier_id, valid_from]

  - name: int_listed_frontiers
    description: >-
      The spans in which a premises lists a frontier of any kind (DDV art. 3 and 8.4). Grain: ddv_frontier_id,
      frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_listed_frontiers
          arguments:
            columns: [ddv_frontier_id, frontier_id, valid_from]
    columns:
      - name: is_user
        description: Whether it is of a kind that can be a member.
