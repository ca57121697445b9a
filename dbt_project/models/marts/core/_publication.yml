models:
  - name: dim_publication
    description: >-
      The days that these marts cover, and the code and settings that produced them. Grain: one row.
    data_tests:
      - grain:
          name: grain_dim_publication
          arguments:
            columns: [through]
    columns:
      - name: first_day
        data_type: date
        description: The first day with a report; null if there is none.
      - name: through
        data_type: date
        description: The last operating day settled.
      - name: code_version
        data_type: varchar
        description: The release, and a digest of its models, seeds and suites.
      - name: has_overrides
        data_type: boolean
        description: Whether lineabase.toml changes a parameter, a holiday, a rule or the baseline's procedure.
      - name: published_at
        data_type: timestamp
        description: When these marts were published, in Bogotá time.
      - name: own_models
        data_type: varchar
        description: The workspace's own dbt models, by name and separated by commas; null if there is none.
      - name: own_expectations
        data_type: varchar
        description: The workspace's own expectation suites, by name and separated by commas; null if there is none.
      - name: own_digest
        data_type: varchar
        description: >-
          A digest of the workspace's own models and suites, which changes when one does; null if there is none.
      - name: baseline_procedure
        data_type: varchar
        description: >-
          The `[baseline]` settings that are not at their defaults, as TOML separated by commas; null if there is none.
