-- Each frontier before any dated change. One that only the ASIC's tfroc names starts with the earliest of those.
with filed as (
    select *, {{ states("start_date") }} as is_described from {{ source("raw", "frontiers") }}
),

described as (
    select * from filed
    qualify row_number() over (
        partition by frontier_id
        order by is_described desc, case when not is_described then start_date end, _load_id desc, _line desc
    ) = 1
),

factors as (
    select frontier_id, loss_factor from filed
    where is_described and {{ states("loss_factor") }}
    qualify row_number() over (partition by frontier_id order by _load_id desc, _line desc) = 1
)

select
    described.frontier_id,
    described.agent_id,
    described.name,
    described.kind,
    greatest(described.start_date, {{ dawn() }}) as start_date,
    described.end_date,
    greatest(coalesce(described.end_date, {{ forever() }}), {{ dawn() }}) as last_date,
    described.multiplier,
    cast(coalesce(factors.loss_factor, 1) as decimal(18, 14)) as loss_factor,
    described.upstream_frontier_id,
    described.contact_email,
    described.is_described
from described
left join factors on described.frontier_id = factors.frontier_id
