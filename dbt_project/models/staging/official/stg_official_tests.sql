{{ official_rows("official_tests", "ddv_frontier_id, date, kind", "result") }}
