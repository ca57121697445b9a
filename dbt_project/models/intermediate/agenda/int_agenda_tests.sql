-- DDV art. 14 to 16: what tests ask of an agent.
{{ config(materialized="ephemeral") }}

with filed_tests as (
    select ddv_frontier_id, date, kind, contract_id, start_hour, hours, result, declared_result
    from {{ ref("int_first_tests") }}
    where kind = 'first'
    union all
    select ddv_frontier_id, date, 'second' as kind, contract_id, start_hour, hours, result, declared_result
    from {{ ref("int_second_tests") }}
)

-- Art. 16.5.
select
    'declare_test' as action,
    ddv_frontier_id,
    contract_id,
    date as arose_on,
    {{ declaration_deadline() }} as due_at,
    'CREG 101 019, art. 16.5' as article,
    kind as reason
from filed_tests
where result not in ('cancelled', 'void') and declared_result is null
union all
-- Art. 16.6. A request after the deadline is none (art. 17.2).
select
    'request_second_test',
    failures.ddv_frontier_id,
    failures.contract_id,
    failures.date,
    {{ last_minute_of("failures.request_deadline") }},
    'CREG 101 019, art. 16.6',
    coalesce(failures.reason, 'declared_failed')
from {{ ref("int_first_tests") }} as failures
anti join {{ ref("int_second_requests") }} as requests
    on failures.ddv_frontier_id = requests.ddv_frontier_id
    and requests.requested_on between failures.date and failures.request_deadline
anti join {{ ref("int_test_results") }} as passes
    on failures.ddv_frontier_id = passes.ddv_frontier_id and passes.result = 'passed' and failures.date < passes.date
where failures.request_deadline is not null
union all
-- A test that will be void meets no obligation, and a first test does not stand for a second.
select
    'hold_test',
    obligations.ddv_frontier_id,
    obligations.contract_id,
    obligations.arose_on,
    {{ last_minute_of("obligations.deadline") }},
    case obligations.reason
        when 'short_day' then 'CREG 101 019, art. 14'
        when 'second_test' then 'CREG 101 019, art. 16.6'
        when 'carried_second_test' then 'CREG 101 019, art. 16.8'
        when 'under_sanction' then 'CREG 101 019, art. 17'
        else 'CREG 101 019, art. 15'
    end,
    obligations.reason
from {{ ref("int_test_obligations") }} as obligations
anti join filed_tests
    on obligations.ddv_frontier_id = filed_tests.ddv_frontier_id and obligations.contract_id = filed_tests.contract_id
    and filed_tests.result = 'pending'
    and (filed_tests.kind = 'second' or obligations.reason not in ('second_test', 'carried_second_test'))
where obligations.is_outlook and obligations.is_current
