-- Study, 3.1.1: each day over its centred 7-day mean, averaged by type, and scaled to add up to 7.
{{ config(tags=["needs_ddv_2010_activations"]) }}

with days as (
    select history.*, case when history.treatment = 'kept' then {{ wh("history.measured_kwh") }} end as kept_wh
    from {{ ref("fct_earlier_history") }} as history
    semi join {{ ref("int_ddv_2010_weeks") }} as weeks
        on history.ddv_frontier_id = weeks.ddv_frontier_id and history.calculated_on = weeks.calculated_on
),

centred as (
    select *, count(kept_wh) over around as week_days, sum(kept_wh) over around as week_wh
    from days
    window around as (partition by ddv_frontier_id, calculated_on order by date rows between 3 preceding and 3 following)
),

ratios as (
    select
        ddv_frontier_id,
        calculated_on,
        day_code,
        count(*) as ratio_days,
        sum({{ times_ratio("kept_wh", 7000000, "week_wh") }}) as total
    from centred
    where week_days = 7 and week_wh > 0
    group by ddv_frontier_id, calculated_on, day_code
),

preliminary as (
    select *, {{ divide_rounded("total", "ratio_days") }} as mean_ratio from ratios
),

summed as (
    select *, count(*) over codes as code_count, sum(mean_ratio) over codes as all_ratios
    from preliminary
    window codes as (partition by ddv_frontier_id, calculated_on)
)

select
    ddv_frontier_id,
    calculated_on,
    day_code,
    cast(ratio_days as int) as ratio_days,
    {{ unscaled("mean_ratio", 6) }} as mean_ratio,
    {{ ratio("7 * mean_ratio", "all_ratios", 6) }} as weekday_index
from summed
where code_count = 7 and all_ratios > 0
