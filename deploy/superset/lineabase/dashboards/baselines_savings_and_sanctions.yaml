dashboard_title: Baselines, savings and sanctions
slug: lineabase
published: true
uuid: 6909f1b4-5c16-5f73-a773-87da36be155c
version: 1.0.0
position:
  DASHBOARD_VERSION_KEY: v2
  ROOT_ID:
    id: ROOT_ID
    type: ROOT
    children: [GRID_ID]
  GRID_ID:
    id: GRID_ID
    type: GRID
    parents: [ROOT_ID]
    children: [ROW-1, ROW-2, ROW-3]
  ROW-1:
    id: ROW-1
    type: ROW
    parents: [ROOT_ID, GRID_ID]
    children: [CHART-energy_saved, CHART-savings_value, CHART-sanctioned_days, CHART-last_publication]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-energy_saved:
    id: CHART-energy_saved
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-1]
    children: []
    meta: {chartId: 1, uuid: 9889e9a2-11c1-5b7c-8054-43722df943a0, sliceName: Energy saved (kWh), width: 3, height: 18}
  CHART-savings_value:
    id: CHART-savings_value
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-1]
    children: []
    meta: {chartId: 2, uuid: d880f129-81ee-5b5e-aa15-9dc67df00061, sliceName: Value of priced savings (COP), width: 3, height: 18}
  CHART-sanctioned_days:
    id: CHART-sanctioned_days
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-1]
    children: []
    meta: {chartId: 3, uuid: 31758178-e68d-50d1-868a-4ab51603be44, sliceName: Premises-days under sanction, width: 3, height: 18}
  CHART-last_publication:
    id: CHART-last_publication
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-1]
    children: []
    meta: {chartId: 4, uuid: 88a9cf78-2ddf-55bd-815b-e7f07ea6fd28, sliceName: Publication, width: 3, height: 18}
  ROW-2:
    id: ROW-2
    type: ROW
    parents: [ROOT_ID, GRID_ID]
    children: [CHART-baseline_by_day, CHART-baseline_by_hour]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-baseline_by_day:
    id: CHART-baseline_by_day
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-2]
    children: []
    meta: {chartId: 5, uuid: c01637c7-6c63-5b17-93db-996c4d87257b, sliceName: 'Consumption and LBC of the premises measured,
        by day (kWh)', width: 7, height: 46}
  CHART-baseline_by_hour:
    id: CHART-baseline_by_hour
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-2]
    children: []
    meta: {chartId: 6, uuid: 0656ba26-758e-559b-be02-d1e96482c4d1, sliceName: 'A mean day of DDV activation, by hour (kWh)',
      width: 5, height: 46}
  ROW-3:
    id: ROW-3
    type: ROW
    parents: [ROOT_ID, GRID_ID]
    children: [CHART-savings_by_month, CHART-sanctions]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-savings_by_month:
    id: CHART-savings_by_month
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-3]
    children: []
    meta: {chartId: 7, uuid: 94450717-a5ba-57dd-9a58-2abe32672dcf, sliceName: Energy saved by month and programme (kWh), width: 6,
      height: 44}
  CHART-sanctions:
    id: CHART-sanctions
    type: CHART
    parents: [ROOT_ID, GRID_ID, ROW-3]
    children: []
    meta: {chartId: 8, uuid: c11630c6-da1b-5934-bfb9-bdbc28bd5c48, sliceName: Sanctions, width: 6, height: 44}
metadata:
  filter_bar_orientation: HORIZONTAL
  label_colors: {LBC: '#8C8C8C', Consumption: '#1F6FB2', measured_lbc: '#8C8C8C', mean_lbc: '#8C8C8C', consumption: '#1F6FB2',
    mean_consumption: '#1F6FB2'}
  native_filter_configuration:
  - id: NATIVE_FILTER-agent
    name: Agent
    type: NATIVE_FILTER
    filterType: filter_select
    targets:
    - datasetUuid: 6cce0bda-bf53-5240-b4fe-bfd2e3e90b5b
      column: {name: agent_id}
    controlValues: {multiSelect: true}
    defaultDataMask:
      extraFormData: {}
      filterState: {}
    cascadeParentIds: []
    scope:
      rootPath: [ROOT_ID]
      excluded: [4]
  - id: NATIVE_FILTER-premises
    name: Premises
    type: NATIVE_FILTER
    filterType: filter_select
    targets:
    - datasetUuid: 6cce0bda-bf53-5240-b4fe-bfd2e3e90b5b
      column: {name: ddv_frontier_id}
    controlValues: {multiSelect: true}
    defaultDataMask:
      extraFormData: {}
      filterState: {}
    cascadeParentIds: []
    scope:
      rootPath: [ROOT_ID]
      excluded: [4]
  - id: NATIVE_FILTER-dates
    name: Dates
    type: NATIVE_FILTER
    filterType: filter_time
    targets:
    - {}
    controlValues: {}
    defaultDataMask:
      extraFormData: {}
      filterState: {}
    cascadeParentIds: []
    scope:
      rootPath: [ROOT_ID]
      excluded: [4]
