-- What `ddv_frontiers` says of a premises, as changed by each day.
{{ config(tags=["readings"]) }}

with changes as (
    select ddv_frontier_id, date, agent_id, exports_surplus, deregistered, _load_id, _line
    from {{ ref("stg_ddv_frontier_changes") }}
    semi join {{ ref("stg_ddv_frontiers") }} using (ddv_frontier_id)
    union all
    select distinct
        ddv_frontier_id, {{ before_any_date() }}, agent_id, exports_surplus, false, cast(null as bigint), cast(null as bigint)
    from {{ ref("stg_ddv_frontiers") }}
)

select
    ddv_frontier_id,
    date as valid_from,
    {{ day_before_next_change() }} as valid_to,
    {{ carried_on("agent_id") }} as agent_id,
    {{ carried_on("exports_surplus") }} as exports_surplus,
    {{ carried_on("deregistered") }} as is_deregistered,
    _load_id as load_id,
    _line as line_number
from changes
window in_order as (partition by ddv_frontier_id order by date)
