-- Curve procedure 5: the report, with the curve where there is none or an hour was confirmed as inconsistent.
{{ config(
    materialized="monthly_parquet", tags=["readings"],
    meta={"key": "frontier_id", "date_column": "date", "may_split": true}
) }}

with scope as (
    {{ batch_scope("frontier_id") }}
),

days as {{ stored_first() }} (
    select
        frontiers.frontier_id,
        days.date,
        days.month,
        case when {{ has_history_curve("frontiers.kind") }} then days.curve_day_type end as curve_day_type
    from scope
    inner join {{ ref("dim_frontier_periods") }} as frontiers on scope.frontier_id = frontiers.frontier_id
    inner join {{ ref("dim_days") }} as days
        on days.date between greatest(frontiers.valid_from, scope.from_date) and frontiers.valid_to
    where {{ in_batch("days.date") }} and days.date between {{ first_day() }} and {{ through() }}
),

reports as (
    select * from {{ ref("fct_reports") }}
    where {{ in_batch("date") }}
),

curves as (
    select * from {{ ref("fct_monthly_curves") }}
    where month between {{ month_of(batch_first_day()) }} and {{ batch_last_day() }}
),

resolved as (
    select
        days.frontier_id,
        days.date,
        reports.kwh is not null as is_reported,
        reports.meter,
        case
            when reports.meter = 'main' then reports.reason
            when fault_days.date is not null then 'meter_fault'
            else 'not_reported'
        end as unreported_reason,
        coalesce(estimates.origin, curves.origin) as estimate_origin,
        case
            when confirmed.date is null then false
            else coalesce({% call for_each_hour(" or") %}
                {{ is_confirmed_wrong("confirmed", "reports", "curves") }}
            {% endcall %}, false)
        end as is_corrected,
        {% call for_each_hour(" +") %}
            cast({{ is_out_of_range("reports", "curves") }} as int)
        {% endcall %} as hours_out_of_range,
        {% call for_each_hour() %}
            case
                when reports.kwh is null or {{ is_confirmed_wrong("confirmed", "reports", "curves") }}
                    then coalesce(estimates.kwh_HH, curves.kwh_HH)
                else reports.kwh_HH
            end as kwh_HH
        {% endcall %}
    from days
    left join reports on days.frontier_id = reports.frontier_id and days.date = reports.date
    left join curves
        on days.frontier_id = curves.frontier_id and days.month = curves.month
        and days.curve_day_type = curves.curve_day_type
    left join {{ ref("int_day_estimates") }} as estimates
        on days.frontier_id = estimates.frontier_id and days.date = estimates.date
    left join {{ ref("stg_confirmations") }} as confirmed
        on days.frontier_id = confirmed.frontier_id and days.date = confirmed.date
    left join {{ ref("int_fault_days") }} as fault_days
        on days.frontier_id = fault_days.frontier_id and days.date = fault_days.date
)

select
    frontier_id,
    date,
    case
        when is_corrected then 'partly_estimated'
        when is_reported and meter = 'main' then 'meter'
        when is_reported then 'backup_meter'
        when estimate_origin is not null then 'typical_curve'
        else 'missing'
    end as source,
    case
        when is_corrected then 'confirmed_inconsistency'
        when not is_reported then unreported_reason
    end as reason,
    case when is_corrected or not is_reported then estimate_origin end as estimate_origin,
    cast({{ each_hour("kwh_HH", " +") }} as decimal(18, 3)) as kwh,
    {{ each_hour("kwh_HH") }},
    cast(hours_out_of_range as int) as hours_out_of_range
from resolved
