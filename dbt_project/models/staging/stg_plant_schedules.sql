{{ latest_rows("plant_schedules", "frontier_id, date, series") }}
