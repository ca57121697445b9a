{{ latest_rows("meter_faults", "frontier_id, start_date") }}
