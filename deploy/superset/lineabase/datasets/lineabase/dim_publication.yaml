table_name: dim_publication
schema: lineabase
main_dttm_col: null
uuid: b13e153c-2366-5e12-bda8-f22fc60d3279
database_uuid: e4d735e4-17c5-5b6b-a092-3cd85353b263
version: 1.0.0
columns:
- {column_name: first_day, type: DATE, is_dttm: true, groupby: true, filterable: true}
- {column_name: through, type: DATE, is_dttm: true, groupby: true, filterable: true}
- {column_name: published_at, type: TIMESTAMP, is_dttm: true, groupby: true, filterable: true}
metrics: []
