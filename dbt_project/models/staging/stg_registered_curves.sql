{{ latest_rows("registered_curves", "frontier_id, curve_day_type") }}
