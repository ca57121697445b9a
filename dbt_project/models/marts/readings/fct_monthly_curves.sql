-- Curve procedure 4.1, 4.2 and 6.6: the computed curve, else the registered one.
{{ config(
    materialized="monthly_parquet", tags=["readings"],
    meta={"key": "frontier_id", "date_column": "month", "rows_read": 365}
) }}

{% set hours = each_hour("kwh_HH") ~ ", " ~ each_hour("low_kwh_HH") ~ ", " ~ each_hour("high_kwh_HH") %}

with computed as (
    select
        *,
        bool_or(curve_day_type = 'festivo') over (partition by frontier_id, month) as has_festivo
    from {{ ref("int_computed_curves") }}
),

-- With no holiday in the history, a holiday is taken for a Sunday.
with_festivo as (
    select
        computed.frontier_id,
        computed.month,
        case when uses.as_festivo then 'festivo' else computed.curve_day_type end as curve_day_type,
        'computed' as origin,
        computed.history_days,
        {{ hours }}
    from computed
    cross join (values (false), (true)) as uses (as_festivo)
    where not uses.as_festivo or (computed.curve_day_type = 'domingo' and not computed.has_festivo)
),

candidates as (
    select * from with_festivo
    union all
    select
        months.frontier_id,
        months.month,
        registered.curve_day_type,
        'registered' as origin,
        cast(null as bigint) as history_days,
        {{ each_hour("registered.kwh_HH") }},
        {{ each_hour(as_kwh("null") ~ " as low_kwh_HH") }},
        {{ each_hour(as_kwh("null") ~ " as high_kwh_HH") }}
    from {{ ref("int_curve_months") }} as months
    inner join {{ ref("stg_registered_curves") }} as registered on months.frontier_id = registered.frontier_id
)

select * from candidates
qualify row_number() over (partition by frontier_id, month, curve_day_type order by origin = 'computed' desc) = 1
