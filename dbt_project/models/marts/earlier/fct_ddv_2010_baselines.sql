-- Study, 3.1.1: a straight line through consumption / index, times the index, for the week ahead.
{{ config(tags=["needs_ddv_2010_activations"]) }}

with indices as (
    select ddv_frontier_id, calculated_on, day_code, weekday_index, {{ scaled("weekday_index", 6) }} as millionths
    from {{ ref("fct_ddv_2010_indices") }}
),

-- t counts days from the calculation, so the history's is negative.
history as (
    select
        ddv_frontier_id, calculated_on,
        {{ days_between("calculated_on", "date") }} as t,
        {{ wh("measured_kwh") }} as measured_wh,
        indices.millionths,
        {{ times_ratio(wh("measured_kwh"), 1000000, "indices.millionths") }} as level_wh
    from {{ ref("fct_earlier_history") }}
    inner join {{ ref("int_ddv_2010_weeks") }} using (ddv_frontier_id, calculated_on)
    left join indices using (ddv_frontier_id, calculated_on, day_code)
    where treatment = 'kept'
),

-- A type whose index is 0 says nothing of the trend.
sums as (
    select
        ddv_frontier_id, calculated_on,
        count(*) as n,
        sum(t) as st,
        sum(t * t) as stt,
        sum({{ wide("level_wh") }}) as sy,
        sum({{ wide("level_wh") }} * t) as sty
    from history
    where level_wh is not null
    group by ddv_frontier_id, calculated_on
),

-- Least squares: the trend is (a + b t) / d.
trends as (
    select ddv_frontier_id, calculated_on, sy * stt - st * sty as a, n * sty - st * sy as b, n * stt - st * st as d from sums
    where n > 1
),

fitted as (
    select *, {{ times_ratio("trend_wh", "millionths", 1000000) }} as fitted_wh
    from (select *, {{ trend_wh() }} as trend_wh from history left join trends using (ddv_frontier_id, calculated_on)) as trended
),

errors as (
    select ddv_frontier_id, calculated_on, count(*) as history_days, sum({{ absolute_error("fitted_wh", "measured_wh") }}) as errors
    from fitted
    group by ddv_frontier_id, calculated_on
),

ahead as (
    select weeks.*, days.date, {{ day_code("days") }} as day_code, {{ days_between("weeks.calculated_on", "days.date") }} as t
    from {{ ref("int_ddv_2010_weeks") }} as weeks
    inner join {{ ref("dim_days") }} as days on days.date between weeks.calculated_on and weeks.valid_until
),

forecast as (
    select *, {{ trend_wh() }} as trend_wh
    from ahead
    left join trends using (ddv_frontier_id, calculated_on)
    left join errors using (ddv_frontier_id, calculated_on)
    left join indices using (ddv_frontier_id, calculated_on, day_code)
)

select
    ddv_frontier_id,
    date,
    calculated_on,
    day_code,
    cast(coalesce(history_days, 0) as int) as history_days,
    {{ kwh(divide_rounded("a", "d")) }} as intercept_kwh,
    {{ kwh(divide_rounded("b", "d")) }} as slope_kwh,
    {{ kwh("trend_wh") }} as trend_kwh,
    weekday_index,
    {{ kwh(times_ratio("trend_wh", "millionths", 1000000)) }} as lbc_kwh,
    case when d is not null then {{ mean_error("errors", "history_days") }} end as error,
    {{ earlier_baseline_status("history_days", "errors", "(d is not null)", "calculated_on") }} as status
from forecast
