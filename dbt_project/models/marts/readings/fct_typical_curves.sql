{{ config(materialized="view") }}

{% set curve = "frontier_id, month, curve_day_type" %}

with overrides as (
    select * from {{ published_ref("fct_curve_overrides") }}
),

curves as (
    select
        curves.frontier_id,
        curves.month,
        curves.curve_day_type,
        case when overrides.valid_from is null then curves.origin else 'override' end as origin,
        coalesce(overrides.valid_from, curves.month) as valid_from,
        {{ each_hour("coalesce(overrides.kwh_HH, curves.kwh_HH) as kwh_HH, curves.low_kwh_HH, curves.high_kwh_HH") }}
    from {{ published_ref("fct_monthly_curves") }} as curves
    left join overrides
        on curves.frontier_id = overrides.frontier_id and curves.month = overrides.month
        and curves.curve_day_type = overrides.curve_day_type
    union all
    select
        {{ curve }},
        'override' as origin,
        valid_from,
        {{ each_hour("kwh_HH, " ~ as_kwh("null") ~ " as low_kwh_HH, " ~ as_kwh("null") ~ " as high_kwh_HH") }}
    from overrides
    anti join {{ published_ref("fct_monthly_curves") }} using ({{ curve }})
)

{{ by_hour("curves", curve ~ ", origin, valid_from", ["kwh", "low_kwh", "high_kwh"]) }}
