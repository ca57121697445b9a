{{ latest_rows("contract_curves", "contract_id, ddv_frontier_id, day_type, curve") }}
