{{ latest_rows("agents", "agent_id") }}
