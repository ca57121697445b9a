{{ latest_rows_of_many("contract_curves", "contract_id, ddv_frontier_id, day_type, curve") }}
