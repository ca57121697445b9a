{{ latest_rows("ddv_frontier_changes", "ddv_frontier_id, date") }}
