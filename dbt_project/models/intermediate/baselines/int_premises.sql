select
    ddv_frontier_id,
    max(name) as name,
    max(agent_id) as agent_id,
    min(registered_on) as registered_on,
    bool_or(exports_surplus) as exports_surplus,
    min(rd_from) as rd_from,
    max(cancelled_on) as cancelled_on,
    count(*) as frontier_count
from {{ ref("stg_ddv_frontiers") }}
group by ddv_frontier_id
