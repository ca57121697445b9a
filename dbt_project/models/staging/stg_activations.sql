{{ latest_rows("activations", "contract_id, date") }}
