{{ config(tags=["readings"]) }}

select
    frontier_id,
    valid_from,
    valid_to,
    agent_id,
    kind,
    multiplier,
    loss_factor,
    upstream_frontier_id,
    contact_email,
    load_id,
    line_number,
    factor_load_id,
    factor_line_number
from {{ ref("int_frontier_periods") }}
where not is_outlook
