{{ latest_rows("baseline_requests", "ddv_frontier_id, date") }}
