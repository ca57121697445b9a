-- A change sets the cells that it fills, from its date on. Other cells are kept, but an address ends with its agent.
{{ config(tags=["readings"]) }}

with frontiers as (
    select * from {{ ref("stg_frontiers") }}
),

dated as (
    select
        frontier_id,
        date,
        -- A tfroc's importer stands in only for a frontier that no extract describes.
        coalesce(changes.agent_id, case when not frontiers.is_described then factors.agent_id end) as agent_id,
        changes.kind,
        changes.multiplier,
        factors.loss_factor,
        changes.upstream_frontier_id,
        changes.contact_email,
        coalesce(changes._load_id, factors._load_id) as load_id,
        coalesce(changes._line, factors._line) as line_number,
        factors._load_id as factor_load_id,
        factors._line as factor_line_number
    from {{ ref("stg_frontier_changes") }} as changes
    full join {{ ref("stg_loss_factors") }} as factors using (frontier_id, date)
    inner join frontiers using (frontier_id)
),

changes as (
    select * from dated
    union all
    select
        frontier_id, {{ before_any_date() }}, agent_id, kind, multiplier, loss_factor, upstream_frontier_id, contact_email,
        null, null, null, null
    from frontiers
),

states as (
    select
        frontier_id,
        date as first_day,
        {{ day_before_next_change() }} as last_day,
        {{ carried_on("agent_id") }} as agent_id,
        {{ carried_on("kind") }} as kind,
        {{ carried_on("multiplier") }} as multiplier,
        {{ carried_on("loss_factor") }} as loss_factor,
        {{ carried_on("upstream_frontier_id") }} as upstream_frontier_id,
        contact_email,
        load_id,
        line_number,
        {{ carried_on("factor_load_id") }} as factor_load_id,
        {{ carried_on("factor_line_number") }} as factor_line_number
    from changes
    window in_order as (partition by frontier_id order by date)
),

handovers as (
    select
        *,
        first_day as date,
        coalesce(agent_id != (lag(agent_id) over (partition by frontier_id order by first_day)), false) as is_handover
    from states
),

addressed as (
    select
        *,
        -- A handover that gives no address leaves it empty from then on.
        nullif({{ carried_on("coalesce(contact_email, case when is_handover then '' end)") }}, '') as address
    from handovers
    window in_order as (partition by frontier_id order by date)
),

known as (
    select
        addressed.*,
        cutoffs.is_outlook,
        case when addressed.last_day < cutoffs.cutoff then addressed.last_day else {{ forever() }} end as known_last_day
    from addressed
    cross join {{ cutoffs() }}
    where addressed.first_day <= cutoffs.cutoff
)

select
    states.is_outlook,
    states.frontier_id,
    greatest(states.first_day, frontiers.start_date) as valid_from,
    least(states.known_last_day, frontiers.last_date) as valid_to,
    states.agent_id,
    states.kind,
    states.multiplier,
    states.loss_factor,
    states.upstream_frontier_id,
    states.address as contact_email,
    states.load_id,
    states.line_number,
    states.factor_load_id,
    states.factor_line_number
from known as states
inner join frontiers on states.frontier_id = frontiers.frontier_id
where states.first_day <= frontiers.last_date and states.known_last_day >= frontiers.start_date
