-- Curve procedure 6.6, in whole Wh. An hour's history is one list, so its three passes need no join.
-- The linter takes a record's name for a table. -- noqa: disable=RF03
{{ config(materialized="ephemeral") }}

with scope as (
    {{ batch_scope("frontier_id") }} and from_date <= {{ month_of(batch_last_day()) }}
),

measured as (
    select
        reports.frontier_id,
        reports.date,
        days.curve_day_type,
        {% call for_each_hour() %}
            {{ wh("reports.kwh_HH") }} as wh_HH
        {% endcall %}
    from {{ ref("fct_reports") }} as reports
    semi join scope on reports.frontier_id = scope.frontier_id
    inner join {{ ref("dim_days") }} as days on reports.date = days.date
    anti join {{ ref("stg_confirmations") }} as confirmed
        on reports.frontier_id = confirmed.frontier_id and reports.date = confirmed.date
    where
        reports.reason is null
        and {{ in_slice("reports.frontier_id") }}
        and reports.date <= {{ month_of(batch_last_day()) }}
        and reports.date >= {{ batch_first_day() }}
        - {{ param_ceiling("curve_history_days") }} - {{ param_ceiling("curve_history_lag_days") }}
),

-- Gathered once for all the batch's months, whose histories overlap.
by_day_type as (
    select
        frontier_id,
        curve_day_type,
        {{ gathered("date") }} as dates,
        {{ gathered_days("wh") }} as days
    from measured
    group by frontier_id, curve_day_type
),

windows as (
    select
        frontier_id, month, curve_day_type,
        {{ items_where("days", "item.date between history_start and history_end") }} as days
    from by_day_type
    inner join {{ ref("int_curve_months") }} using (frontier_id)
    where {{ item_count(items_where("dates", "item.date between history_start and history_end")) }} > 0
),

histories as (
    select
        frontier_id, month, curve_day_type,
        {% call for_each_hour() %}
            {{ each_item("days", "item.wh_HH") }} as history_HH
        {% endcall %}
    from windows
),

hours as (
    {{ by_hour("histories", "frontier_id, month, curve_day_type", ["history"]) }}
),

with_quartiles as (
    select *, {{ quartiles("history") }} as quartiles from hours
),

-- A quartile of whole numbers is a multiple of 1/4, which a double holds exactly.
in_quarters as (
    select
        *,
        cast(4 * {{ element("quartiles", 1) }} as bigint) as q1,
        cast(4 * {{ element("quartiles", 2) }} as bigint) as q3,
        {{ param("curve_outlier_iqrs", "month", scale=100) }} as iqrs,
        {{ param("curve_range_deviations", "month", scale=100) }} as k
    from with_quartiles
),

-- Q1 - 1.5 IQR rounded up and Q3 + 1.5 IQR rounded down. `iqrs` and `k` are in hundredths.
fences as (
    select
        *,
        {{ quotient("100 * q1 - iqrs * (q3 - q1) + 399", 400) }} as lower_fence,
        {{ quotient("100 * q3 + iqrs * (q3 - q1)", 400) }} as upper_fence
    from in_quarters
),

without_outliers as (
    select *, {{ items_where("history", "item between lower_fence and upper_fence") }} as ordinary from fences
),

moments as (
    select
        *,
        {{ item_count("ordinary") }} as n,
        {{ item_sum("ordinary") }} as total,
        {{ sum_of_squares("ordinary") }} as squares
    from without_outliers
),

-- With D = 200 n, round(mean ± k sd) = floor((200 total + 100 n ± sqrt(spread / (n - 1))) / D).
spreads as (
    select *, (n * squares - {{ wide("total") }} * total) * (4 * k * k * n) as spread from moments
),

roots as (
    select *, {{ integer_root("spread", "greatest(n - 1, 1)") }} as root from spreads
),

ceilings as (
    select *, case when {{ wide("root") }} * root * (n - 1) = spread then root else root + 1 end as root_ceiling from roots
),

ranges as (
    select
        *,
        {{ quotient("greatest(200 * total + 100 * n - root_ceiling, 0)", "200 * n") }} as low,
        {{ quotient("200 * total + 100 * n + root", "200 * n") }} as high
    from ceilings
),

within_range as (
    select *, {{ items_where("history", "item between low and high") }} as admissible from ranges
),

means as (
    select
        frontier_id, month, curve_day_type,
        hour,
        low,
        high,
        {{ item_count("history") }} as history_days,
        {{ item_sum("admissible") }} as total,
        {{ item_count("admissible") }} as n
    from within_range
),

in_kwh as (
    select
        frontier_id, month, curve_day_type,
        hour,
        history_days,
        {{ kwh(divide_rounded("total", "n")) }} as kwh,
        {{ kwh("low") }} as low_kwh,
        {{ kwh("high") }} as high_kwh
    from means
),

curves as (
    select
        frontier_id, month, curve_day_type,
        history_days,
        {{ sorted(gathered("hour, kwh, low_kwh, high_kwh")) }} as hours
    from in_kwh
    group by frontier_id, month, curve_day_type, history_days
),

with_enough_history as (
    select * from curves
    qualify sum(history_days) over (partition by frontier_id, month) >= {{ param("curve_minimum_days", "month") }}
),

by_column as (
    select *, {% call for_each_hour() %}
        {{ element("hours", "HH") }} as hour_HH
    {% endcall %} from with_enough_history
)

select
    frontier_id, month, curve_day_type,
    history_days,
    {{ each_hour("hour_HH.kwh as kwh_HH") }},
    {{ each_hour("hour_HH.low_kwh as low_kwh_HH") }},
    {{ each_hour("hour_HH.high_kwh as high_kwh_HH") }}
from by_column
