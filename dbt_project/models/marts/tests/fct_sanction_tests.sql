-- DDV art. 17: the failed tests behind each sanction.
select
    ddv_frontier_id,
    'failed_test' as sanction,
    start_date,
    failed_on as test_date,
    kind,
    ground,
    1 as failures
from {{ ref("int_failed_test_zeros") }}
where start_date <= {{ through() }}
union all
select
    bans.ddv_frontier_id,
    'three_failures' as sanction,
    bans.start_date,
    failures.failed_on as test_date,
    failures.kind,
    'counted' as ground,
    cast(count(*) as int) as failures
from {{ ref("int_bans") }} as bans
inner join {{ ref("int_fresh_failures") }} as failures
    on bans.ddv_frontier_id = failures.ddv_frontier_id and bans.start_date = failures.month
where bans.start_date <= {{ through() }}
group by bans.ddv_frontier_id, bans.start_date, failures.failed_on, failures.kind
