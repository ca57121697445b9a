{{ latest_rows("ddv_frontiers", "ddv_frontier_id", within="frontier_id") }}
