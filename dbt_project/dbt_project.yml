name: lineabase
profile: lineabase
config-version: 2
require-dbt-version: [">=1.11.0", "<1.12.0"]

flags:
  send_anonymous_usage_stats: false

# The stage tags are the pipeline's steps; a model with none is built by `settle`.
models:
  lineabase:
    +materialized: table
    staging:
      +tags: [readings]
    intermediate:
      rebuild:
        +tags: [readings]
      readings:
        +tags: [readings]

seeds:
  lineabase:
    +tags: [readings]
