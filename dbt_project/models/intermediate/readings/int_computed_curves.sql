-- Curve procedure 4.1 and 6.6. The arithmetic is `typical_curves`, in src/lineabase/calculation/typical_curves.py.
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
histories as (
    select
        frontier_id,
        curve_day_type,
        {{ gathered("date, " ~ each_hour("wh_HH")) }} as days
    from measured
    group by frontier_id, curve_day_type
),

months as (
    select
        *,
        cast({{ param("curve_outlier_iqrs", "month", scale=100) }} as bigint) as iqrs,
        cast({{ param("curve_range_deviations", "month", scale=100) }} as bigint) as deviations
    from {{ ref("int_curve_months") }}
),

wanted as (
    select
        frontier_id,
        {{ gathered("month, history_start, history_end, iqrs, deviations") }} as months
    from months
    group by frontier_id
),

curves as (
    select
        frontier_id,
        curve_day_type,
        {{ each_item("typical_curves(days, months)") }} as curve
    from histories
    inner join wanted using (frontier_id)
),

in_kwh as (
    select
        frontier_id,
        curve.month,
        curve_day_type,
        curve.history_days,
        {{ each_hour(kwh("curve.wh_HH") ~ " as kwh_HH") }},
        {{ each_hour(kwh("curve.low_wh_HH") ~ " as low_kwh_HH") }},
        {{ each_hour(kwh("curve.high_wh_HH") ~ " as high_kwh_HH") }}
    from curves
)

select * from in_kwh
qualify sum(history_days) over (partition by frontier_id, month) >= {{ param("curve_minimum_days", "month") }}
