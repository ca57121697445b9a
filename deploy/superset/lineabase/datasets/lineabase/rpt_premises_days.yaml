table_name: rpt_premises_days
schema: lineabase
main_dttm_col: date
uuid: 6cce0bda-bf53-5240-b4fe-bfd2e3e90b5b
database_uuid: e4d735e4-17c5-5b6b-a092-3cd85353b263
version: 1.0.0
columns:
- {column_name: date, type: DATE, is_dttm: true, groupby: true, filterable: true}
- {column_name: month, type: DATE, is_dttm: true, groupby: true, filterable: true}
- {column_name: ddv_frontier_id, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: name, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: agent_id, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: day_type, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: event, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: test_result, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: sanction, type: TEXT, is_dttm: false, groupby: true, filterable: true}
- {column_name: is_activated, type: BOOLEAN, is_dttm: false, groupby: true, filterable: true}
- {column_name: has_rd_offer, type: BOOLEAN, is_dttm: false, groupby: true, filterable: true}
- {column_name: consumption_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: lbc_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: gap_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: computed_lbc_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
- {column_name: saved_kwh, type: NUMERIC, is_dttm: false, groupby: true, filterable: true}
metrics:
- {metric_name: consumption, verbose_name: Consumption, expression: sum(consumption_kwh)}
- {metric_name: measured_lbc, verbose_name: LBC, expression: sum(lbc_kwh) filter (where consumption_kwh is not null)}
- {metric_name: sanctioned_days, verbose_name: Days, expression: count(sanction)}
- {metric_name: lost_lbc, verbose_name: LBC lost (kWh), expression: sum(computed_lbc_kwh - lbc_kwh)}
- {metric_name: first_day, verbose_name: From, expression: 'to_char(min(date), ''YYYY-MM-DD'')'}
