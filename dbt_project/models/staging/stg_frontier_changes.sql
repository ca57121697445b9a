{{ latest_rows("frontier_changes", "frontier_id, date") }}
