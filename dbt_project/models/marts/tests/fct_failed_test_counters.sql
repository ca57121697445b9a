-- DDV art. 17.4.
with months as (
    select
        counted.ddv_frontier_id,
        counted.month,
        max(bans.end_date) as banned_until
    from {{ ref("int_counted_failures") }} as counted
    left join {{ ref("fct_sanctions") }} as bans
        on counted.ddv_frontier_id = bans.ddv_frontier_id and bans.sanction = 'three_failures'
        and counted.month between bans.start_date and bans.end_date
    where counted.month <= {{ through() }}
    group by counted.ddv_frontier_id, counted.month
)

select
    months.ddv_frontier_id,
    months.month,
    cast(count(failures.failed_on) as int) as failed_tests,
    months.banned_until is not null as is_banned,
    months.banned_until
from months
left join {{ ref("int_fresh_failures") }} as failures
    on months.ddv_frontier_id = failures.ddv_frontier_id and months.month = failures.month
group by months.ddv_frontier_id, months.month, months.banned_until
