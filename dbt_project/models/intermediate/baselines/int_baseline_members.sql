-- DDV art. 8.4: a lost meter is no reduction, so a baseline rests only on the frontiers that are members on its own day.
with members as (
    select
        dates.ddv_frontier_id,
        dates.calculated_on,
        members.frontier_id,
        members.valid_from,
        members.valid_to,
        max(members.valid_to) over (partition by dates.ddv_frontier_id, dates.calculated_on, members.frontier_id)
        >= dates.calculated_on as is_still_member
    from {{ ref("int_baseline_dates") }} as dates
    inner join {{ in_outlook(ref("int_member_periods")) }} as members
        on dates.ddv_frontier_id = members.ddv_frontier_id and dates.calculated_on >= members.valid_from
)

-- `fct_premises_days` adds up all of a day's members, and lacks a premises that is registered after `through`.
select
    members.*,
    premises.registered_on > {{ through() }}
    or not bool_and(members.is_still_member) over (partition by members.ddv_frontier_id, members.calculated_on) as has_own_history
from members
inner join {{ ref("int_premises") }} as premises on members.ddv_frontier_id = premises.ddv_frontier_id
