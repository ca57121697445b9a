{{ latest_rows("rd_reserve_prices", "week_start") }}
