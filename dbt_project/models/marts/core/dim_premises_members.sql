select
    ddv_frontier_id,
    frontier_id
from {{ ref("dim_member_periods") }}
where {{ through() }} between valid_from and valid_to
