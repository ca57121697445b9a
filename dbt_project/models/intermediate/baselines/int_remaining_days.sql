-- DDV art. 8.4: for a stale calculation with a history of its own, the earlier days of the meters that remain.
with members as (
    select members.* from {{ ref("int_baseline_members") }} as members
    semi join {{ ref("int_sample_scope") }} as scope
        on members.ddv_frontier_id = scope.ddv_frontier_id and members.calculated_on = scope.calculated_on and scope.is_stale
    where members.is_still_member and members.has_own_history
),

member_days as (
    select
        members.ddv_frontier_id,
        members.calculated_on,
        members.frontier_id,
        days.date,
        count(*) over (partition by members.ddv_frontier_id, members.calculated_on, days.date) as member_count
    from members
    inner join {{ ref("dim_days") }} as days
        on days.date between members.valid_from and least(members.valid_to, members.calculated_on - 1)
        and days.date > {{ sample_end("members.calculated_on") }} - greatest(
            {{ param("baseline_sample_days", "members.calculated_on") }},
            {{ param("baseline_lookback_days", "members.calculated_on") }},
            {{ param("baseline_festivo_lookback_days", "members.calculated_on") }}
        )
)

select member_days.ddv_frontier_id, member_days.calculated_on, member_days.date, cast(sum(readings.kwh) as decimal(18, 3)) as kwh
from {{ ref("fct_readings") }} as readings
inner join member_days on readings.frontier_id = member_days.frontier_id and readings.date = member_days.date
semi join {{ in_outlook(ref("int_premises_periods")) }} as periods
    on member_days.ddv_frontier_id = periods.ddv_frontier_id and member_days.date between periods.valid_from and periods.valid_to
    and periods.meter_in_use_by is null
where {{ is_measured("readings.source") }}
group by member_days.ddv_frontier_id, member_days.calculated_on, member_days.date, member_days.member_count
having count(*) = member_days.member_count
