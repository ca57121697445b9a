slice_name: A mean day of DDV activation, by hour (kWh)
viz_type: echarts_timeseries_line
uuid: 0656ba26-758e-559b-be02-d1e96482c4d1
dataset_uuid: 6c3f69f8-2aaa-52de-bb0c-2194d2baa529
version: 1.0.0
params:
  viz_type: echarts_timeseries_line
  x_axis: hour
  truncateXAxis: true
  metrics: [mean_lbc, mean_consumption]
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
  - {clause: WHERE, expressionType: SQL, sqlExpression: event = 'activation'}
  show_legend: true
  rich_tooltip: true
  row_limit: 10000
  y_axis_format: SMART_NUMBER
