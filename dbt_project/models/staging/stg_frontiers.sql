with merged as (
    select
        frontier_id
        {%- for column in [
            "agent_id", "start_date", "end_date", "name", "kind", "multiplier", "loss_factor",
            "upstream_frontier_id", "contact_email"
        ] %},
        {{ latest_stated(column) }}
        {%- endfor %}
    from {{ source("raw", "frontiers") }}
    group by frontier_id
)

select
    frontier_id,
    agent_id,
    name,
    kind,
    greatest(start_date, {{ dawn() }}) as start_date,
    end_date,
    coalesce(end_date, {{ forever() }}) as last_date,
    multiplier,
    loss_factor,
    upstream_frontier_id,
    contact_email
from merged
