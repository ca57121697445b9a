-- DDV art. 8.4.
select
    members.ddv_frontier_id,
    members.frontier_id,
    members.valid_from,
    members.valid_to,
    premises.registered_on
from {{ in_outlook(ref("int_member_periods")) }} as members
inner join {{ ref("int_premises") }} as premises on members.ddv_frontier_id = premises.ddv_frontier_id
