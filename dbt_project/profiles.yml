lineabase:
  target: sandbox
  outputs:
    # For a person at a terminal: a copy of the last build of $LINEABASE_WORKSPACE. See docs/architecture.md.
    sandbox:
      type: duckdb
      # The plugin puts this file in the workspace's store.
      path: build.duckdb
      plugins:
        - module: lineabase.calculation.sandbox
      threads: 4
    # The other two are a run's. Each joins the engine that the run has opened.
    duckdb:
      type: duckdb
      path: "{{ var('run').database }}"
      # One model's Python overlaps another's query.
      threads: 4
      disable_transactions: true
    spark:
      type: spark
      method: session
      host: localhost
      schema: default
      # One model is planned while another runs.
      threads: 4
