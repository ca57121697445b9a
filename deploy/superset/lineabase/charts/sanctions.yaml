slice_name: Sanctions
viz_type: table
uuid: c11630c6-da1b-5934-bfb9-bdbc28bd5c48
dataset_uuid: 6cce0bda-bf53-5240-b4fe-bfd2e3e90b5b
version: 1.0.0
params:
  viz_type: table
  query_mode: aggregate
  groupby: [ddv_frontier_id, agent_id, sanction]
  metrics: [first_day, sanctioned_days, lost_lbc]
  timeseries_limit_metric: lost_lbc
  order_desc: true
  row_limit: 1000
  show_cell_bars: false
  column_config:
    lost_lbc: {d3NumberFormat: ',.0f'}
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
  - {clause: WHERE, expressionType: SQL, sqlExpression: sanction is not null}
