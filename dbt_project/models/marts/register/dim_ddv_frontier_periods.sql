{{ config(tags=["readings"]) }}

select
    ddv_frontier_id,
    valid_from,
    valid_to,
    agent_id,
    exports_surplus,
    is_deregistered,
    member_count,
    is_registered,
    meter_in_use_by,
    load_id,
    line_number
from {{ ref("int_premises_periods") }}
where not is_outlook
