{{ latest_rows("event_days", "ddv_frontier_id, date") }}
