{{ latest_rows_of_many("registered_curves", "frontier_id, curve_day_type") }}
