with latest as (
    {{ latest_rows("tests", "ddv_frontier_id, attempt, case when attempt = 2 then requested_on else date end") }}
)

select
    ddv_frontier_id,
    case attempt when 1 then 'first' else 'second' end as kind,
    case when attempt = 2 then requested_on end as requested_on,
    -- A test dated after `through` is scheduled, not yet held.
    case when date <= {{ through() }} then date end as date,
    date as scheduled_on,
    start_hour,
    declared_result,
    declared_at,
    cancelled,
    hours,
    hourly_target_kwh,
    _load_id,
    _line
from latest
where attempt = 1 or requested_on <= {{ through() }}
