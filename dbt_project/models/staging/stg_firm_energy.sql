{{ latest_rows("firm_energy", "plant_id, date") }}
