slice_name: Premises-days under sanction
viz_type: big_number_total
uuid: 31758178-e68d-50d1-868a-4ab51603be44
dataset_uuid: 6cce0bda-bf53-5240-b4fe-bfd2e3e90b5b
version: 1.0.0
params:
  viz_type: big_number_total
  metric: sanctioned_days
  header_font_size: 0.4
  y_axis_format: ',.0f'
  adhoc_filters:
  - {clause: WHERE, expressionType: SIMPLE, subject: date, operator: TEMPORAL_RANGE, comparator: No filter}
