-- DDV art. 17.4. Failures from before the latest ban are not counted again, so each ban leads to the next.
with recursive candidates as (
    select ddv_frontier_id, month, failed_on as oldest_needed
    from {{ ref("int_counted_failures") }}
    where failed_on is not null and recency = {{ param("ban_failed_tests", "month") }} and month <= {{ horizon() }}
),

successors as (
    select earlier.ddv_frontier_id, earlier.month, min(later.month) as next_month
    from candidates as earlier
    inner join candidates as later on earlier.ddv_frontier_id = later.ddv_frontier_id and earlier.month <= later.oldest_needed
    group by earlier.ddv_frontier_id, earlier.month
),

bans (ddv_frontier_id, start_date) as (
    select ddv_frontier_id, min(month) from candidates
    group by ddv_frontier_id
    union all
    select bans.ddv_frontier_id, successors.next_month
    from bans
    inner join successors on bans.ddv_frontier_id = successors.ddv_frontier_id and bans.start_date = successors.month
)

select
    ddv_frontier_id,
    start_date,
    {{ add_months("start_date", param("ban_months", "start_date")) }} - 1 as end_date
from bans
