models:
  - name: int_rebuild_inputs
    description: >-
      All that the bulk models read besides reports. Compared with the last publication's, it shows what changed. Grain:
      key_name, id, from_date and digest.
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
      The frontiers whose bulk rows this run computes again. Grain: key_name and id.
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
