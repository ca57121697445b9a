{{ latest_rows("contract_backings", "contract_id, date, ddv_frontier_id") }}
