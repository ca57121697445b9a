{{ latest_rows("contracts", "contract_id", within="ddv_frontier_id") }}
