-- DDV art. 15: what a premises' tests add up to, from each day with a result to the next. A deemed test was never held.
with results as (
    select
        ddv_frontier_id,
        date,
        bool_and(result = 'passed') as is_passed,
        max(case when kind != 'deemed' then date end) as tested_on,
        max(case when result = 'passed' then date end) as passed_on,
        max(hourly_target_kwh) as hourly_target_kwh
    from {{ ref("int_test_results") }}
    where date <= {{ through() }}
    group by ddv_frontier_id, date
    union all
    select ddv_frontier_id, {{ before_any_date() }}, false, null, null, null from {{ ref("int_premises") }}
),

records as (
    select
        ddv_frontier_id,
        date as valid_from,
        {{ day_before_next_change() }} as valid_to,
        is_passed,
        max(tested_on) over in_order as last_tested_on,
        coalesce(max(passed_on) over in_order, {{ before_any_date() }}) as counted_after,
        {{ carried_on("hourly_target_kwh") }} as last_hourly_target_kwh
    from results
    window in_order as (partition by ddv_frontier_id order by date)
),

-- Art. 15.3: only a pass restarts the count of days under contracts.
counts as (
    select ddv_frontier_id, counted_after, max(valid_to) as counted_to from records
    group by ddv_frontier_id, counted_after
),

spells as (
    select
        counts.ddv_frontier_id,
        counts.counted_after,
        greatest(terms.start_date, counts.counted_after + 1) as first_day,
        least(terms.end_date, counts.counted_to) as last_day
    from counts
    inner join {{ ref("int_admitted_frontiers") }} as terms
        on counts.ddv_frontier_id = terms.ddv_frontier_id and counts.counted_after < terms.end_date
        and counts.counted_to >= terms.start_date
),

-- The count would have been 0 on `day_zero`, had there been no gaps between the contracts.
counted as (
    select
        *,
        last_day - cast(sum({{ days_between("first_day", "last_day") }} + 1) over (
            partition by ddv_frontier_id, counted_after order by first_day
        ) as int) as day_zero
    from spells
),

limits as (
    {{ parameter_periods("test_validity_days") }}
),

expiries as (
    select
        counted.ddv_frontier_id,
        counted.counted_after,
        min(greatest(counted.day_zero + limits.value, counted.first_day, limits.first_day)) as expired_on
    from counted
    cross join limits
    where greatest(counted.day_zero + limits.value, counted.first_day, limits.first_day) <= least(counted.last_day, limits.last_day)
    group by counted.ddv_frontier_id, counted.counted_after
)

select records.*, expiries.expired_on
from records
left join expiries on records.ddv_frontier_id = expiries.ddv_frontier_id and records.counted_after = expiries.counted_after
