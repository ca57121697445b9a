-- DDV art. 16.6: what came of each request for a second test.
select
    requests.ddv_frontier_id,
    requests.requested_on,
    requests.scheduled_on,
    requests.cancelled,
    case when {{ is_held("tests.result") }} then tests.date end as held_on
from {{ ref("stg_tests") }} as requests
left join {{ ref("int_second_tests") }} as tests
    on requests.ddv_frontier_id = tests.ddv_frontier_id and requests.requested_on = tests.requested_on
where requests.kind = 'second'
