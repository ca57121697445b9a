lineabase:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('LINEABASE_BUILD_DATABASE', ':memory:') }}"
      # One model's Python overlaps another's query.
      threads: 4
      disable_transactions: true
    # Joins the Spark session that the pipeline has started.
    spark:
      type: spark
      method: session
      host: localhost
      schema: default
      threads: 1
