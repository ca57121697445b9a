{{ official_rows("official_ddvv", "contract_id, ddv_frontier_id, date", "ddvv_kwh, measured_kwh") }}
