slice_name: Consumption and LBC of the premises measured, by day (kWh)
viz_type: echarts_timeseries_line
uuid: c01637c7-6c63-5b17-93db-996c4d87257b
dataset_uuid: 6cce0bda-bf53-5240-b4fe-bfd2e3e90b5b
version: 1.0.0
params:
  viz_type: echarts_timeseries_line
  x_axis: date
  time_grain_sqla: P1D
  metrics: [measured_lbc, consumption]
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
  show_legend: true
  rich_tooltip: true
  row_limit: 10000
  y_axis_format: SMART_NUMBER
