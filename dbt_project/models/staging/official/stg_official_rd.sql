{{ official_rows("official_rd", "offer_id, date", "verified_kwh, payment_cop") }}
