unit_tests:
  - name: a_column_comes_from_the_latest_row_that_states_it
    model: stg_frontiers
    given:
      - input: source('raw', 'frontiers')
        rows:
          - {frontier_id: kept, name: First, _stated: ",name,", _load_id: 1, _line: 2}
          - {frontier_id: kept, name: Default, _stated: ",kind,", _load_id: 2, _line: 2}
          - {frontier_id: cleared, name: First, _stated: ",name,", _load_id: 1, _line: 9999999999}
          - {frontier_id: cleared, name: null, _stated: ",name,", _load_id: 2, _line: 3}
          - {frontier_id: repeated, name: First, _stated: ",name,", _load_id: 1, _line: 4}
          - {frontier_id: repeated, name: Last, _stated: ",name,", _load_id: 1, _line: 5}
          - {frontier_id: never_stated, name: Default, _stated: ",kind,", _load_id: 1, _line: 6}
          - {frontier_id: never_stated, name: null, _stated: ",kind,", _load_id: 2, _line: 6}
    expect:
      rows:
        - {frontier_id: kept, name: First}
        - {frontier_id: cleared, name: null}
        - {frontier_id: repeated, name: Last}
        - {frontier_id: never_stated, name: Default}
