select
    'ddv' as programme,
    ddv_frontier_id,
    date,
    agent_id,
    contract_id as reference,
    saved_kwh,
    value_cop
from {{ ref("int_ddv_savings") }}
union all
select
    concat('rd_stage_', cast(stage as string)) as programme,
    ddv_frontier_id,
    date,
    agent_id,
    offer_id as reference,
    saved_kwh,
    value_cop
from {{ ref("int_rd_savings") }}
