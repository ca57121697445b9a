{{ latest_rows("contract_assignments", "contract_id, date") }}
