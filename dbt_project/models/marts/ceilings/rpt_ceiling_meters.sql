-- DDV art. 8.4 and curve procedure 5: the meters that an event is measured on, and what a run applies to their reports.
with days as (
    select distinct ddv_frontier_id, date, date > {{ through() }} as is_outlook from {{ ref("int_ceilings") }}
    where can_be_measured
),

faults as (
    select distinct faults.frontier_id, event_days.date
    from {{ ref("stg_meter_faults") }} as faults
    inner join (select distinct date from days) as event_days
        on event_days.date between faults.start_date and coalesce(faults.end_date, {{ forever() }})
)

select
    days.ddv_frontier_id,
    days.date,
    members.frontier_id,
    periods.multiplier,
    periods.loss_factor,
    faults.date is not null as is_in_fault,
    {{ report_deadline("days.date", "periods.kind") }} as report_due_at
from days
inner join {{ ref("int_member_periods") }} as members
    on days.ddv_frontier_id = members.ddv_frontier_id and days.is_outlook = members.is_outlook
    and days.date between members.valid_from and members.valid_to
inner join {{ ref("int_frontier_periods") }} as periods
    on members.frontier_id = periods.frontier_id and days.is_outlook = periods.is_outlook
    and days.date between periods.valid_from and periods.valid_to
left join faults on members.frontier_id = faults.frontier_id and days.date = faults.date
