select
    frontier_id,
    name,
    agent_id,
    kind,
    start_date,
    end_date,
    multiplier,
    loss_factor,
    upstream_frontier_id,
    contact_email
from {{ ref("stg_frontiers") }}
