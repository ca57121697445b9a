{% set roles = [
    ("stg_frontiers", "agent_id", "representative"),
    ("stg_ddv_frontiers", "agent_id", "representative"),
    ("int_contract_parties", "agent_id", "representative"),
    ("int_rd_offers", "agent_id", "representative"),
    ("int_contract_parties", "generator_id", "generator"),
    ("stg_firm_energy", "generator_id", "generator"),
    ("stg_retailer_demand", "agent_id", "retailer")
] %}

with roles as (
    {% for model, column, role in roles %}
        select distinct {{ column }} as agent_id, '{{ role }}' as role from {{ ref(model) }}
        union all
    {% endfor %}
    select agent_id, 'listed' as role from {{ ref("stg_agents") }}
)

select
    roles.agent_id,
    agents.name,
    agents.contact_email,
    bool_or(roles.role = 'representative') as is_representative,
    bool_or(roles.role = 'generator') as is_generator,
    bool_or(roles.role = 'retailer') as is_retailer
from roles
left join {{ ref("stg_agents") }} as agents on roles.agent_id = agents.agent_id
where roles.agent_id is not null
group by roles.agent_id, agents.name, agents.contact_email
