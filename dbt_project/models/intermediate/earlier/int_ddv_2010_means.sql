-- Documento 055, 4.4: the sums behind PC and PDR. An independent meter counts only the days that both meters measured.
{{ config(tags=["needs_ddv_2010_activations"]) }}

with days as (
    select
        activations.ddv_frontier_id,
        activations.date,
        history.day_code = {{ day_code("days") }} as is_alike,
        history.measured_kwh,
        case when activations.method = 'independent_meter' then meters.kwh else 0 end as meter_kwh
    from {{ ref("stg_ddv_2010_activations") }} as activations
    inner join {{ ref("dim_days") }} as days on activations.date = days.date
    inner join {{ ref("fct_earlier_history") }} as history
        on activations.ddv_frontier_id = history.ddv_frontier_id and activations.date = history.calculated_on
    left join {{ ref("stg_ddv_meter_readings") }} as meters
        on history.ddv_frontier_id = meters.ddv_frontier_id and history.date = meters.date
    where activations.method != 'baseline' and history.treatment = 'kept'
)

select
    ddv_frontier_id,
    date,
    count(*) as history_days,
    count(case when is_alike then 1 end) as type_days,
    {{ wh("sum(case when is_alike then measured_kwh - meter_kwh end)") }} as total_wh,
    {{ wh("sum(case when is_alike then meter_kwh end)") }} as meter_total_wh
from days
where meter_kwh is not null
group by ddv_frontier_id, date
