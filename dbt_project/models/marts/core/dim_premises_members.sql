select
    ddv_frontier_id,
    frontier_id
from {{ ref("stg_ddv_frontiers") }}
