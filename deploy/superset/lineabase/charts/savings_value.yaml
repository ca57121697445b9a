slice_name: Value of priced savings (COP)
viz_type: big_number_total
uuid: d880f129-81ee-5b5e-aa15-9dc67df00061
dataset_uuid: fdb95646-1232-5dbe-827b-f66cbcbf2f46
version: 1.0.0
params:
  viz_type: big_number_total
  metric: value
  header_font_size: 0.4
  y_axis_format: ',.0f'
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
