-- A share holds from its date until the next of that premises and agent; earlier days keep theirs.
with latest as (
    {{ latest_rows("customer_shares", "ddv_frontier_id, agent_id, from_date") }}
),

changes as (
    select *, from_date as date from latest
    where from_date <= {{ through() }}
)

select
    ddv_frontier_id,
    agent_id,
    date as valid_from,
    {{ day_before_next_change() }} as valid_to,
    customer_id,
    share,
    _load_id as load_id,
    _line as line_number
from changes
window in_order as (partition by ddv_frontier_id, agent_id order by date)
