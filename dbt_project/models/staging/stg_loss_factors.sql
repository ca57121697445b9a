-- A loss factor holds from the day of its tfroc or its change. A tfroc comes daily, so one that says nothing new is left out.
with frontier_rows as (
    {{ versioned_rows("frontiers") }}
),

stated as (
    select frontier_id, start_date as date, loss_factor, agent_id, asic_version, _load_id, _line
    from frontier_rows
    where not {{ states("start_date") }}
    qualify not {{ is_outranked("frontier_id, start_date") }}
    union all
    select frontier_id, date, loss_factor, cast(null as string), cast(null as int), _load_id, _line
    from {{ ref("stg_frontier_changes") }}
    where loss_factor is not null
),

ruling as (
    select * from stated
    qualify row_number() over (partition by frontier_id, date order by _load_id desc, _line desc) = 1
)

select frontier_id, date, loss_factor, agent_id, _load_id, _line
from ruling
qualify
    (loss_factor is distinct from lag(loss_factor) over (partition by frontier_id order by date))
    or (agent_id is distinct from lag(agent_id) over (partition by frontier_id order by date))
