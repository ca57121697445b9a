models:
  - name: dim_capabilities
    description: >-
      The load that each frontier can shed, for `lineabase portfolio`. The settlement does not use it.
      Grain: frontier_id.
    data_tests:
      - grain:
          arguments:
            columns: [frontier_id]
    columns:
      - {name: frontier_id, data_type: varchar, description: The commercial frontier.}
      - {name: shed_kw, data_type: "decimal(18, 3)", description: "The power that it can shed; null where a share is stated."}
      - {name: shed_share, data_type: "decimal(18, 6)", description: "The share of each hour's load that it can shed; null where a power is stated."}
      - {name: first_hour, data_type: integer, description: "The first hour in which it can shed. Hour 1 is 00:00-01:00."}
      - {name: last_hour, data_type: integer, description: "The last hour, included."}
