{{ config(tags=["needs_capabilities"]) }}

with latest as (
    {{ latest_rows("capabilities", "frontier_id") }}
)

select
    frontier_id,
    shed_kw,
    shed_share,
    first_hour,
    last_hour
from latest
