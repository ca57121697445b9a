-- Curve procedure 4.1, 4.2 and 6.6: the computed curve, else the registered one.
{{ config(
    materialized="monthly_parquet", tags=["readings"],
    meta={"key": "frontier_id", "date_column": "month", "history_days": 365}
) }}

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
        computed.history_days,
        {{ each_hour("kwh_HH, low_kwh_HH, high_kwh_HH") }}
    from computed
    cross join (values (false), (true)) as uses (as_festivo)
    where not uses.as_festivo or (computed.curve_day_type = 'domingo' and not computed.has_festivo)
),

registered as (
    select
        months.frontier_id,
        months.month,
        curves.curve_day_type,
        {{ each_hour("curves.kwh_HH") }}
    from {{ ref("int_curve_months") }} as months
    inner join {{ ref("stg_registered_curves") }} as curves on months.frontier_id = curves.frontier_id
)

select
    frontier_id,
    month,
    curve_day_type,
    case when with_festivo.history_days is not null then 'computed' else 'registered' end as origin,
    with_festivo.history_days,
    {% call for_each_hour() %}
        case when with_festivo.history_days is not null then with_festivo.kwh_HH else registered.kwh_HH end as kwh_HH
    {% endcall %},
    {{ each_hour("with_festivo.low_kwh_HH") }},
    {{ each_hour("with_festivo.high_kwh_HH") }}
from with_festivo
full join registered using (frontier_id, month, curve_day_type)
