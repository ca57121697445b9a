-- No period starts after `through`, but the first of a frontier that has yet to start.
select
    frontiers.frontier_id,
    frontiers.name,
    periods.agent_id,
    periods.kind,
    frontiers.start_date,
    frontiers.end_date,
    periods.multiplier,
    periods.loss_factor,
    periods.upstream_frontier_id,
    periods.contact_email
from {{ ref("stg_frontiers") }} as frontiers
inner join {{ ref("dim_frontier_periods") }} as periods
    on frontiers.frontier_id = periods.frontier_id and frontiers.last_date = periods.valid_to
