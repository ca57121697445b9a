slice_name: Energy saved by month and programme (kWh)
viz_type: echarts_timeseries_bar
uuid: 94450717-a5ba-57dd-9a58-2abe32672dcf
dataset_uuid: fdb95646-1232-5dbe-827b-f66cbcbf2f46
version: 1.0.0
params:
  viz_type: echarts_timeseries_bar
  x_axis: date
  time_grain_sqla: P1M
  metrics: [saved]
  groupby: [programme]
  stack: Stack
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
  show_legend: true
  rich_tooltip: true
  row_limit: 10000
  y_axis_format: SMART_NUMBER
