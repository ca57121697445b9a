{{ config(tags=["readings"]) }}

select
    ddv_frontier_id,
    frontier_id,
    valid_from,
    valid_to
from {{ ref("int_member_periods") }}
where not is_outlook
