-- DDV art. 11: an assignment holds from its date; earlier days keep their parties.
with changes as (
    select distinct contract_id, {{ before_any_date() }} as date, registered_on, generator_id, plant_id, agent_id
    from {{ ref("stg_contracts") }}
    union all
    select contract_id, date, null, generator_id, plant_id, agent_id
    from {{ ref("stg_contract_assignments") }}
    semi join {{ ref("stg_contracts") }} using (contract_id)
)

select
    contract_id,
    date as valid_from,
    {{ day_before_next_change() }} as valid_until,
    {{ carried_on("registered_on") }} as registered_on,
    {{ carried_on("generator_id") }} as generator_id,
    {{ carried_on("plant_id") }} as plant_id,
    {{ carried_on("agent_id") }} as agent_id
from changes
window in_order as (partition by contract_id order by date)
