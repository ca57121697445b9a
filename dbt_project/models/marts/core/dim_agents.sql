with parties as (
    select * from {{ ref("int_contract_parties") }}
    where greatest(registered_on, valid_from) <= {{ through() }}
),

roles as (
    select agent_id, 'representative' as role from {{ ref("dim_frontier_periods") }}
    union
    select agent_id, 'representative' from {{ ref("dim_ddv_frontier_periods") }}
    union
    select agent_id, 'representative' from parties
    union
    select agent_id, 'representative' from {{ ref("int_rd_offers") }}
    where not is_outlook
    union
    select generator_id, 'generator' from parties
    union
    select generator_id, 'generator' from {{ ref("stg_firm_energy") }}
    where date <= {{ through() }}
    union
    select agent_id, 'retailer' from {{ ref("stg_retailer_demand") }}
    union
    select agent_id, 'listed' from {{ ref("stg_agents") }}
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
