-- What never changes in a premises. The rest is in `dim_ddv_frontier_periods`.
select
    ddv_frontier_id,
    max(name) as name,
    min(registered_on) as registered_on,
    min(rd_from) as rd_from,
    max(cancelled_on) as cancelled_on
from {{ ref("stg_ddv_frontiers") }}
group by ddv_frontier_id
