slice_name: Energy saved (kWh)
viz_type: big_number_total
uuid: 9889e9a2-11c1-5b7c-8054-43722df943a0
dataset_uuid: fdb95646-1232-5dbe-827b-f66cbcbf2f46
version: 1.0.0
params:
  viz_type: big_number_total
  metric: saved
  header_font_size: 0.4
  y_axis_format: ',.0f'
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
