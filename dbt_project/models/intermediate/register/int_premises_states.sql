-- What `ddv_frontiers` says of a premises, as changed by each day.
{{ config(tags=["readings"]) }}

with premises as (
    select distinct cutoffs.is_outlook, cutoffs.cutoff, filed.ddv_frontier_id, filed.registered_on, filed.agent_id, filed.exports_surplus
    from {{ ref("stg_ddv_frontiers") }} as filed
    cross join {{ cutoffs() }}
    where filed.registered_on <= cutoffs.cutoff
),

changes as (
    select
        premises.is_outlook, premises.ddv_frontier_id, premises.registered_on,
        filed.date, filed.agent_id, filed.exports_surplus, filed.deregistered, filed._load_id, filed._line
    from {{ ref("stg_ddv_frontier_changes") }} as filed
    inner join premises on filed.ddv_frontier_id = premises.ddv_frontier_id and filed.date <= premises.cutoff
    union all
    select
        is_outlook, ddv_frontier_id, registered_on,
        {{ before_any_date() }}, agent_id, exports_surplus, false, cast(null as bigint), cast(null as bigint)
    from premises
)

select
    is_outlook,
    ddv_frontier_id,
    registered_on,
    date as valid_from,
    {{ day_before_next_change() }} as valid_to,
    {{ carried_on("agent_id") }} as agent_id,
    {{ carried_on("exports_surplus") }} as exports_surplus,
    {{ carried_on("deregistered") }} as is_deregistered,
    _load_id as load_id,
    _line as line_number
from changes
window in_order as (partition by is_outlook, ddv_frontier_id order by date)
