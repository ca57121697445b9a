-- Documento 055, 3.5.3: a contracted premises' factor, from each change to the next. On premises with several, each
-- weighs by its consumption in the baseline's sample.
with factors as (
    select
        members.ddv_frontier_id,
        members.frontier_id,
        greatest(members.valid_from, frontiers.valid_from) as valid_from,
        least(members.valid_to, frontiers.valid_to) as valid_to,
        {{ scaled("frontiers.loss_factor", 14) }} as factor
    from {{ in_outlook(ref("int_member_periods")) }} as members
    inner join {{ in_outlook(ref("int_frontier_periods")) }} as frontiers
        on members.frontier_id = frontiers.frontier_id
        and members.valid_from <= frontiers.valid_to and members.valid_to >= frontiers.valid_from
),

changes as (
    select ddv_frontier_id, calculated_on as date, calculated_on from {{ ref("int_baseline_dates") }}
    where cause != 'next_filing'
    union all
    select ddv_frontier_id, valid_from, null from factors
    union all
    select ddv_frontier_id, valid_to + 1, null from factors
    where valid_to < {{ forever() }}
),

periods as (
    select ddv_frontier_id, date, {{ day_before_next_change() }} as last_day, max(calculated_on) over in_order as calculated_on
    from (select ddv_frontier_id, date, max(calculated_on) as calculated_on from changes group by ddv_frontier_id, date) as days
    window in_order as (partition by ddv_frontier_id order by date)
),

members as (
    select periods.*, factors.frontier_id, factors.factor
    from periods
    semi join {{ ref("int_admitted_frontiers") }} as terms
        on periods.ddv_frontier_id = terms.ddv_frontier_id and periods.date <= terms.end_date and periods.last_day >= terms.registered_on
    inner join factors
        on periods.ddv_frontier_id = factors.ddv_frontier_id and periods.date between factors.valid_from and factors.valid_to
),

mixed as (
    select ddv_frontier_id, calculated_on from members
    group by ddv_frontier_id, calculated_on, date
    having min(factor) != max(factor)
),

sample_days as (
    select ddv_frontier_id, calculated_on, frontier_id, date
    from {{ all_samples() }} as samples
    semi join mixed using (ddv_frontier_id, calculated_on)
    inner join {{ ref("int_baseline_members") }} using (ddv_frontier_id, calculated_on)
    where treatment != 'added' and is_still_member and date between valid_from and valid_to
),

weights as (
    select ddv_frontier_id, calculated_on, frontier_id, {{ wh("sum(kwh)") }} as weight
    from {{ ref("fct_readings") }}
    inner join sample_days using (frontier_id, date)
    group by ddv_frontier_id, calculated_on, frontier_id
),

means as (
    select
        ddv_frontier_id,
        date,
        last_day,
        {{ divide_rounded("sum(factor * weight)", "sum(weight)") }} as weighed,
        {{ divide_rounded("sum(factor)", "count(*)") }} as plain
    from members
    left join weights using (ddv_frontier_id, calculated_on, frontier_id)
    group by ddv_frontier_id, date, last_day
)

select
    ddv_frontier_id,
    date as valid_from,
    last_day as valid_to,
    {{ day_before_next_change() }} as latest_until,
    {{ unscaled("coalesce(weighed, plain)", 14) }} as loss_factor
from means
window in_order as (partition by ddv_frontier_id order by date)
