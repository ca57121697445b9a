models:
  - name: int_rebuild_inputs
    description: >-
      Every input of the models stored as monthly Parquet, except the reports. Comparing it with the last publication
      shows what changed. Grain: key_name, id, from_date and digest.
    data_tests:
      - grain:
          name: grain_int_rebuild_inputs
          arguments:
            columns: [key_name, id, from_date, digest]
    columns:
      - name: key_name
        description: '{{ doc("rebuild_key") }}'
      - name: id
        description: '{{ doc("rebuild_id") }}'
      - name: from_date
        description: The first day that the input can affect.
      - name: digest
        description: A hash of the input's row.

  - name: int_rebuild_scope
    description: >-
      The frontiers for which this run rebuilds the models stored as monthly Parquet. Grain: key_name and id.
    data_tests:
      - grain:
          name: grain_int_rebuild_scope
          arguments:
            columns: [key_name, id]
            holds:
              - key_name in ('frontier_id', 'ddv_frontier_id')
    columns:
      - name: key_name
        description: '{{ doc("rebuild_key") }}'
      - name: id
        description: '{{ doc("rebuild_id") }}'
      - name: from_date
        description: The first stale day.
      - name: position
        description: The id's number within its `key_name`, by which a batch is sliced.
