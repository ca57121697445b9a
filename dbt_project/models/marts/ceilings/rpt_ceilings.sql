-- DDV Anexo 2 and RD art. 21: each event's target, and the most that the premises may consume to verify it.
select
    ddv_frontier_id,
    date,
    event,
    {{ as_kwh("target_kwh") }} as target_kwh,
    ceiling_kwh,
    is_provisional,
    lbc_kwh,
    verification,
    basis,
    reference,
    agent_id,
    payee_id,
    calculated_on,
    sanction,
    can_be_measured,
    declare_by,
    declared_result
from {{ ref("int_ceilings") }}
