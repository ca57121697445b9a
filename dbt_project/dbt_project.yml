name: lineabase
profile: lineabase
config-version: 2
require-dbt-version: [">=1.11.0", "<1.12.0"]

flags:
  send_anonymous_usage_stats: false

# Each run leaves a package there, named `workspace`, that points to the workspace's own models.
packages-install-path: "{{ env_var('LINEABASE_WORKSPACE', '') or '../demo' }}/.dbt_packages"

# The stage tags are the pipeline's steps; a model with none is built by `settle`.
models:
  lineabase:
    +materialized: "{{ 'quick_table' if target.name == 'duckdb' else 'table' }}"
    staging:
      +tags: [readings]
    intermediate:
      rebuild:
        +tags: [readings]
      readings:
        +tags: [readings]
    # A mart's columns and types are a contract, written in DuckDB's types. dbt needs every column listed, so a mart
    # whose YAML lists 24 hourly columns as one turns this off. tests/calculation/catalog checks those, and Spark's.
    marts:
      +contract:
        enforced: "{{ (target.type == 'duckdb' and not var('is_excerpt', false)) | as_bool }}"
  +file_format: parquet

seeds:
  lineabase:
    +tags: [readings]
  +file_format: parquet
