models:
  - name: stg_temperatures
    description: "The `temperatures` rows in force. Grain: frontier_id and date."
  - name: fct_temperatures
    config: {contract: {enforced: false}}
    description: >-
      Outdoor temperatures, for `lineabase backtest`. The settlement does not use them. Grain: frontier_id and date.
    data_tests:
      - grain:
          arguments:
            columns: [frontier_id, date]
    columns:
      - {name: frontier_id, data_type: varchar, description: "The commercial frontier, or `*` for all that have no row of their own that day."}
      - {name: date, data_type: date, description: The day.}
      - {name: celsius_01, data_type: "decimal(18, 2)", description: "The hour's temperature, in °C."}
