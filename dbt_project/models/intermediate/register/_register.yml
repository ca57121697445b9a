models:
  - name: int_premises_states
    description: >-
      What is filed of each premises, from one change to the next. Grain: is_outlook, ddv_frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_premises_states
          arguments:
            columns: [is_outlook, ddv_frontier_id, valid_from]

  - name: int_listed_frontiers
    description: >-
      The spans in which a premises lists a frontier of any kind (DDV art. 3 and 8.4). Grain: is_outlook,
      ddv_frontier_id, frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_listed_frontiers
          arguments:
            columns: [is_outlook, ddv_frontier_id, frontier_id, valid_from]
    columns:
      - name: is_user
        description: Whether it is of a kind that can be a member.

  - name: int_frontier_periods
    description: >-
      Each frontier from one change to the next, in the columns of `dim_frontier_periods`. Grain: is_outlook,
      frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_frontier_periods
          arguments:
            columns: [is_outlook, frontier_id, valid_from]
    columns:
      - name: is_outlook
        description: '{{ doc("is_outlook") }}'

  - name: int_member_periods
    description: >-
      The spans in which a frontier is a member of a premises (DDV art. 3 and 8.4). Grain: is_outlook, ddv_frontier_id,
      frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_member_periods
          arguments:
            columns: [is_outlook, ddv_frontier_id, frontier_id, valid_from]
    columns:
      - name: is_outlook
        description: '{{ doc("is_outlook") }}'

  - name: int_premises_periods
    description: >-
      Each premises from one change to the next, in the columns of `dim_ddv_frontier_periods`. Grain: is_outlook,
      ddv_frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_premises_periods
          arguments:
            columns: [is_outlook, ddv_frontier_id, valid_from]
    columns:
      - name: is_outlook
        description: '{{ doc("is_outlook") }}'
