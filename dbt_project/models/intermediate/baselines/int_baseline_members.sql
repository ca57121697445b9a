-- DDV art. 8.4: a lost meter is no reduction, so a baseline rests only on the frontiers that are members on its own day.
select
    dates.ddv_frontier_id,
    dates.calculated_on,
    members.frontier_id,
    members.valid_from,
    members.valid_to,
    max(members.valid_to) over (partition by dates.ddv_frontier_id, dates.calculated_on, members.frontier_id)
    >= dates.calculated_on as is_still_member
from {{ ref("int_baseline_dates") }} as dates
inner join {{ ref("dim_member_periods") }} as members
    on dates.ddv_frontier_id = members.ddv_frontier_id and dates.calculated_on >= members.valid_from
