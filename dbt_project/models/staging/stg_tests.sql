-- DDV art. 16.8: the CND may move a test, or cancel a second one and hold it on another day.
with filed as (
    select * from {{ source("raw", "tests") }}
    qualify row_number() over (
        partition by ddv_frontier_id, attempt, case when attempt = 2 then requested_on end, date
        order by _load_id desc, cancelled asc, _line desc
    ) = 1
),

moves as (
    select ddv_frontier_id, date, moved_from, row_number() over (partition by ddv_frontier_id order by _load_id, _line) as turn
    from filed
    where attempt = 1 and moved_from is not null
),

-- A day that was left stands again if the test came back to it, by that move's return or by later moves.
left_days as (
    select away.ddv_frontier_id, away.moved_from as date
    from moves as away
    left join moves as back on away.ddv_frontier_id = back.ddv_frontier_id and away.moved_from = back.date
    anti join moves as last_stop
        on back.ddv_frontier_id = last_stop.ddv_frontier_id and back.moved_from = last_stop.date
        and away.turn <= last_stop.turn and back.turn > last_stop.turn
),

firsts as (
    select filed.* from filed
    anti join left_days on filed.ddv_frontier_id = left_days.ddv_frontier_id and filed.date = left_days.date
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
    where filed.attempt = 2
)

select
    ddv_frontier_id,
    case attempt when 1 then 'first' else 'second' end as kind,
    case when attempt = 2 then requested_on end as requested_on,
    date,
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
