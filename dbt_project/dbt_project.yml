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
  +file_format: parquet

seeds:
  lineabase:
    +tags: [readings]
  +file_format: parquet
