{{ config(materialized="view") }}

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
        frontier_id, month, curve_day_type,
        'override' as origin,
        valid_from,
        {% call for_each_hour() %}
            kwh_HH, cast(null as decimal(18, 3)) as low_kwh_HH, cast(null as decimal(18, 3)) as high_kwh_HH
        {% endcall %}
    from overrides
    anti join {{ published_ref("fct_monthly_curves") }} using (frontier_id, month, curve_day_type)
)

{{ by_hour("curves", "frontier_id, month, curve_day_type, origin, valid_from", ["kwh", "low_kwh", "high_kwh"]) }}
