-- What the fallback gate judges: the rebuilt readings, set against the frontiers, the reports and the curves.
with scope as (
    {{ batch_scope("frontier_id") }}
),

readings as (
    select stale.* from {{ ref("fct_readings") }} as stale
    inner join scope on stale.frontier_id = scope.frontier_id and stale.date >= scope.from_date
    where stale.date >= (select min(scope.from_date) from scope)
),

reports as (
    select stale.* from {{ ref("fct_reports") }} as stale
    inner join scope on stale.frontier_id = scope.frontier_id and stale.date >= scope.from_date
    where stale.date >= (select min(scope.from_date) from scope)
),

spans as (
    select
        frontiers.frontier_id,
        days.month,
        greatest(days.month, frontiers.start_date, scope.from_date, {{ first_day() }}) as from_date,
        least(last_day(days.month), frontiers.last_date, {{ through() }}) as to_date
    from scope
    inner join {{ ref("stg_frontiers") }} as frontiers on scope.frontier_id = frontiers.frontier_id
    inner join {{ ref("dim_days") }} as days on scope.from_date <= last_day(days.month)
    where days.date = days.month and days.month between {{ month_of(first_day()) }} and {{ through() }}
),

expected as (
    select frontier_id, month, {{ days_between("from_date", "to_date") }} + 1 as day_count from spans
),

found as (
    select
        frontier_id,
        {{ month_of("date") }} as month,
        count(*) as row_count,
        bit_count(bit_or(cast(1 as bigint) << cast(day(date) as int))) as day_count,
        bit_xor(case when {{ is_measured("source") }} then {{ day_fingerprint("date") }} end) as measured_energy
    from readings
    group by 1, 2
),

estimated as (
    select readings.*, days.month, days.curve_day_type
    from {{ ref("fct_readings") }} as readings
    inner join scope on readings.frontier_id = scope.frontier_id and readings.date >= scope.from_date
    inner join {{ ref("dim_days") }} as days on readings.date = days.date
    where readings.source in ('typical_curve', 'partly_estimated') and readings.date >= (select min(scope.from_date) from scope)
),

reported as (
    select
        frontier_id,
        {{ month_of("date") }} as month,
        bit_xor({{ day_fingerprint("date") }}) as measured_energy
    from reports
    anti join (select frontier_id, date from estimated where source = 'partly_estimated') as corrected
        using (frontier_id, date)
    where reason is null
    group by 1, 2
),

off_curve as (
    select
        estimated.frontier_id,
        estimated.month,
        count(*) as day_count
    from estimated
    left join {{ ref("int_day_estimates") }} as estimates
        on estimated.frontier_id = estimates.frontier_id and estimated.date = estimates.date
    left join (
        select * from {{ ref("fct_monthly_curves") }}
        where month >= {{ month_of("(select min(scope.from_date) from scope)") }}
    ) as curves
        on estimated.frontier_id = curves.frontier_id and estimated.month = curves.month
        and estimated.curve_day_type = curves.curve_day_type
    left join {{ ref("stg_confirmations") }} as confirmed
        on estimated.frontier_id = confirmed.frontier_id and estimated.date = confirmed.date
    -- In a partly estimated day, a confirmed hour is either the curve's or was within its range.
    where not coalesce({% call for_each_hour(" and") %}
        (estimated.kwh_HH = coalesce(estimates.kwh_HH, curves.kwh_HH)
        or (estimated.source = 'partly_estimated' and not {{ is_confirmed_wrong("confirmed", "estimated", "curves") }}))
    {% endcall %}, false)
    group by estimated.frontier_id, estimated.month
)

select
    frontier_id,
    month,
    cast(greatest(coalesce(expected.day_count, 0), 0) - coalesce(found.day_count, 0) as int) as days_missing,
    cast(coalesce(found.row_count - found.day_count, 0) as int) as days_repeated,
    cast(found.measured_energy is distinct from reported.measured_energy as int) as measurements_altered,
    cast(coalesce(off_curve.day_count, 0) as int) as estimates_off_curve
from expected
full join found using (frontier_id, month)
left join reported using (frontier_id, month)
left join off_curve using (frontier_id, month)
