-- DDV art. 17: the periods of each sanction.
with bans as (
    select is_outlook, cutoff, ddv_frontier_id, start_date, end_date, cast(null as string) as inherited_from
    from {{ ref("int_bans") }}
    cross join {{ cutoffs() }}
    union all
    select is_outlook, cutoff, ddv_frontier_id, start_date, end_date, inherited_from
    from {{ ref("int_inherited_bans") }}
    inner join {{ cutoffs() }} using (is_outlook)
),

longest_bans as (
    select * from bans
    where start_date <= cutoff
    qualify row_number() over (
        partition by is_outlook, ddv_frontier_id, start_date order by end_date desc, inherited_from asc nulls first
    ) = 1
)

select
    is_outlook,
    ddv_frontier_id,
    'failed_test' as sanction,
    start_date,
    case when count(end_date) = count(*) then max(end_date) end as end_date,
    cast(null as string) as inherited_from
from {{ ref("int_failed_test_zeros") }}
cross join {{ cutoffs() }}
where start_date <= cutoff
group by is_outlook, ddv_frontier_id, start_date
union all
select is_outlook, ddv_frontier_id, 'three_failures' as sanction, start_date, end_date, inherited_from from longest_bans
union all
select
    is_outlook,
    ddv_frontier_id,
    'earlier_cancellation' as sanction,
    cancelled_on as start_date,
    {{ add_months("cancelled_on", param("earlier_cancellation_months", "cancelled_on")) }} - 1 as end_date,
    null
from {{ ref("int_premises") }}
cross join {{ cutoffs() }}
where cancelled_on <= cutoff and registered_on <= cutoff
