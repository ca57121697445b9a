-- DDV art. 16.8: the CND may move a test, or cancel a second one and hold it on another day.
with filed as (
    select * from {{ source("raw", "tests") }}
    qualify row_number() over (
        partition by ddv_frontier_id, attempt, case when attempt = 2 then requested_on end, date
        order by _load_id desc, cancelled asc, _line desc
    ) = 1
),

firsts as (
    select filed.* from filed
    anti join filed as moved
        on filed.ddv_frontier_id = moved.ddv_frontier_id and moved.attempt = 1 and filed.date = moved.moved_from
        -- A test that was moved back again stands.
        and not (coalesce(filed.moved_from = moved.date, false) and (filed._load_id, filed._line) > (moved._load_id, moved._line))
    where filed.attempt = 1
),

-- A later row of a request replaces an earlier one, unless one of the two is the cancellation of an earlier day.
seconds as (
    select filed.* from filed
    anti join filed as later
        on filed.ddv_frontier_id = later.ddv_frontier_id and later.attempt = 2
        and filed.requested_on = later.requested_on and filed._load_id < later._load_id
        and case
            when filed.cancelled then filed.date is null and later.cancelled
            else not (later.cancelled and coalesce(filed.date > later.date, false))
        end
    where filed.attempt = 2 and filed.requested_on <= {{ through() }}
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
    other_declared_result,
    declared_at,
    cancelled,
    hours,
    hourly_target_kwh,
    _load_id,
    _line
from (select * from firsts union all select * from seconds) as tests
