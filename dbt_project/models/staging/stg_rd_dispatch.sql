{{ latest_rows("rd_dispatch", "offer_id, date") }}
