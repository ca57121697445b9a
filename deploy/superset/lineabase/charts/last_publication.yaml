slice_name: Publication
viz_type: table
uuid: 88a9cf78-2ddf-55bd-815b-e7f07ea6fd28
dataset_uuid: b13e153c-2366-5e12-bda8-f22fc60d3279
version: 1.0.0
params:
  viz_type: table
  query_mode: raw
  all_columns: [through, published_at]
  row_limit: 10
  column_config:
    through: {d3TimeFormat: '%Y-%m-%d'}
    published_at: {d3TimeFormat: '%Y-%m-%d %H:%M'}
