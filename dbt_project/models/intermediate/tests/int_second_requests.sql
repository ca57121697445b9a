-- DDV art. 16.6: what came of each request for a second test. One that was cancelled and set again has a row for each day.
select
    requests.ddv_frontier_id,
    requests.requested_on,
    requests.scheduled_on,
    requests.cancelled,
    bool_or(requests.cancelled) over (partition by requests.ddv_frontier_id, requests.requested_on) as was_cancelled,
    case when {{ is_held("tests.result") }} then tests.date end as held_on
from {{ ref("stg_tests") }} as requests
left join {{ ref("int_second_tests") }} as tests
    on requests.ddv_frontier_id = tests.ddv_frontier_id and requests.requested_on = tests.requested_on
    and requests.date = tests.date
where requests.kind = 'second'
