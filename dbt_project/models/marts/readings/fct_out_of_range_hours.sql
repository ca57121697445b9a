-- Curve procedure 5.1: the log.
{{ config(materialized="view") }}

with days as (
    select
        reports.frontier_id,
        reports.date,
        {% call for_each_hour() %}
            reports.kwh_HH as reported_kwh_HH, curves.low_kwh_HH, curves.high_kwh_HH,
            {{ is_out_of_range("reports", "curves") }} as is_out_HH,
            coalesce(confirmed.confirmed_HH, false) as is_confirmed_HH
        {% endcall %}
    from {{ reports_and_ranges() }}
    left join {{ published_ref("fct_confirmations") }} as confirmed
        on reports.frontier_id = confirmed.frontier_id and reports.date = confirmed.date
),

hours as (
    {{ by_hour("days", "frontier_id, date", ["reported_kwh", "low_kwh", "high_kwh", "is_out", "is_confirmed"]) }}
)

select
    frontier_id,
    date,
    hour,
    reported_kwh,
    low_kwh,
    high_kwh,
    is_confirmed
from hours
where is_out
