-- DDV art. 17.4: the failures that count in each month: those since the latest earlier ban began.
select
    counted.ddv_frontier_id,
    counted.month,
    counted.failed_on,
    counted.kind,
    counted.recency
from {{ ref("int_counted_failures") }} as counted
anti join {{ ref("int_bans") }} as bans
    on counted.ddv_frontier_id = bans.ddv_frontier_id
    and counted.month > bans.start_date and counted.failed_on < bans.start_date
where counted.failed_on is not null
