-- DDV Anexo 1, 2: a ceiling in each of its event's hours.
with hours as (
    {{ by_hour(ref("int_ceilings"), "ddv_frontier_id, date, event, agent_id, payee_id, hour_bits", ["hour_lbc_kwh", "hour_ceiling_kwh"]) }}
)

select ddv_frontier_id, date, event, hour, hour_lbc_kwh as lbc_kwh, hour_ceiling_kwh as ceiling_kwh, agent_id, payee_id
from hours
where {{ has_hour("hour_bits", "hour") }}
