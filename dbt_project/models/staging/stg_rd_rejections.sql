{{ latest_rows("rd_rejections", "offer_id") }}
