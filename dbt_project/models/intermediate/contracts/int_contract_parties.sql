-- DDV art. 11: an assignment holds from its date; earlier days keep their parties.
with changes as (
    -- Before any date that a file can hold.
    select distinct contract_id, date '1899-12-31' as valid_from, generator_id, plant_id, agent_id
    from {{ ref("stg_contracts") }}
    union all
    select contract_id, date as valid_from, generator_id, plant_id, agent_id
    from {{ ref("stg_contract_assignments") }}
    where contract_id in (select filed.contract_id from {{ ref("stg_contracts") }} as filed)
)

select
    contract_id,
    valid_from,
    coalesce((lead(valid_from) over in_order) - 1, {{ forever() }}) as valid_until
    {%- for party in ["generator_id", "plant_id", "agent_id"] %},
    max_by({{ party }}, case when {{ party }} is not null then valid_from end) over in_order as {{ party }}
    {%- endfor %}
from changes
window in_order as (partition by contract_id order by valid_from)
