table_name: fct_savings
schema: lineabase
main_dttm_col: date
uuid: fdb95646-1232-5dbe-827b-f66cbcbf2f46
database_uuid: e4d735e4-17c5-5b6b-a092-3cd85353b263
version: 1.0.0
columns:
- {column_name: date, type: DATE, is_dttm: true, groupby: true, filterable: true}
- {column_name: programme, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: ddv_frontier_id, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: agent_id, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: reference, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: saved_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: value_cop, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
metrics:
- {metric_name: saved, verbose_name: Saved (kWh), expression: sum(saved_kwh)}
- {metric_name: value, verbose_name: Value (COP), expression: sum(value_cop)}
