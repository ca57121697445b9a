{{ official_rows("official_baselines", "ddv_frontier_id, date, day_type", "lbc_kwh, rrmse", last_day=forever()) }}
