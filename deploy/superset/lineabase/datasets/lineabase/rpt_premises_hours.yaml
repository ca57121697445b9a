table_name: rpt_premises_hours
schema: lineabase
main_dttm_col: date
uuid: 6c3f69f8-2aaa-52de-bb0c-2194d2baa529
database_uuid: e4d735e4-17c5-5b6b-a092-3cd85353b263
version: 1.0.0
columns:
- {column_name: date, type: DATE, is_dttm: true, groupby: true, filterable: true}
- {column_name: starts_at, type: TIMESTAMP, is_dttm: true, groupby: true, filterable: true}
- {column_name: hour, type: INTEGER, is_dttm: false, groupby: true, filterable: true}
- {column_name: ddv_frontier_id, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: name, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: agent_id, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: day_type, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: event, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: sanction, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: consumption_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: lbc_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: gap_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
metrics:
- {metric_name: mean_consumption, verbose_name: Consumption, expression: avg(consumption_kwh)}
- {metric_name: mean_lbc, verbose_name: LBC, expression: avg(lbc_kwh) filter (where consumption_kwh is not null)}
