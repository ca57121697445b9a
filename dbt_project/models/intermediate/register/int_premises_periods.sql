-- DDV art. 3 and 8.4: each premises as the register has it, from one change to the next.
{{ config(tags=["readings"]) }}

with premises as (
    select distinct is_outlook, ddv_frontier_id, registered_on from {{ ref("int_premises_states") }}
),

members as (
    select * from {{ ref("int_member_periods") }}
    inner join premises using (is_outlook, ddv_frontier_id)
),

-- A meter serves one premises: the one registered first, and on a tie the lower id.
shared as (
    select
        later.is_outlook,
        later.ddv_frontier_id,
        greatest(later.valid_from, earlier.valid_from, later.registered_on) as valid_from,
        least(later.valid_to, earlier.valid_to) as valid_to,
        earlier.ddv_frontier_id as rival_id
    from members as later
    inner join members as earlier
        on later.is_outlook = earlier.is_outlook and later.frontier_id = earlier.frontier_id
        and {{ was_registered_before("earlier", "later") }}
),

spans as (
    select is_outlook, ddv_frontier_id, valid_from, valid_to, 'member' as fact, frontier_id as id from members
    union all
    select is_outlook, ddv_frontier_id, valid_from, valid_to, 'no_user', frontier_id from {{ ref("int_listed_frontiers") }}
    where not is_user
    union all
    select is_outlook, ddv_frontier_id, valid_from, valid_to, 'rival', rival_id from shared
    where valid_from <= valid_to
),

changes as (
    select is_outlook, ddv_frontier_id, valid_from as date from spans
    union
    select is_outlook, ddv_frontier_id, valid_to + 1 from spans
    where valid_to < {{ forever() }}
    union
    select is_outlook, ddv_frontier_id, greatest(valid_from, {{ dawn() }}) from {{ ref("int_premises_states") }}
    union
    select is_outlook, ddv_frontier_id, greatest(registered_on, {{ dawn() }}) from premises
),

facts as (
    select
        changes.is_outlook,
        changes.ddv_frontier_id,
        changes.date,
        cast(count(case when spans.fact = 'member' then 1 end) as int) as member_count,
        count(case when spans.fact = 'no_user' then 1 end) > 0 as lists_no_user,
        min(case when spans.fact = 'rival' then spans.id end) as meter_in_use_by
    from changes
    left join spans
        on changes.is_outlook = spans.is_outlook and changes.ddv_frontier_id = spans.ddv_frontier_id
        and changes.date between spans.valid_from and spans.valid_to
    group by changes.is_outlook, changes.ddv_frontier_id, changes.date
),

periods as (
    select *, {{ day_before_next_change() }} as valid_to from facts
    window in_order as (partition by is_outlook, ddv_frontier_id order by date)
)

select
    periods.is_outlook,
    periods.ddv_frontier_id,
    periods.date as valid_from,
    periods.valid_to,
    states.agent_id,
    states.exports_surplus,
    states.is_deregistered,
    periods.member_count,
    periods.date >= states.registered_on and periods.member_count > 0 and not periods.lists_no_user as is_registered,
    periods.meter_in_use_by,
    states.load_id,
    states.line_number
from periods
inner join {{ ref("int_premises_states") }} as states
    on periods.is_outlook = states.is_outlook and periods.ddv_frontier_id = states.ddv_frontier_id
    and periods.date between states.valid_from and states.valid_to
