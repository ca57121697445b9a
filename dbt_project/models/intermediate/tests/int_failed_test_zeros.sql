-- DDV art. 17.1 to 17.3 and 16.8: when each failure starts an LBC of 0, and the passed test that ends it.
-- None starts for want of a second test that can still be held: one requested within a term that ends after `through`.
with first_failures as (
    select
        tests.ddv_frontier_id,
        tests.date,
        tests.kind,
        tests.request_deadline,
        contracts.end_date,
        min(requests.requested_on) as requested_on,
        coalesce(bool_or(requests.cancelled), false) as was_cancelled,
        coalesce(bool_or(requests.held_on <= contracts.end_date), false) as was_held
    from {{ ref("int_first_tests") }} as tests
    inner join {{ ref("int_admitted_frontiers") }} as contracts
        on tests.contract_id = contracts.contract_id and tests.ddv_frontier_id = contracts.ddv_frontier_id
    left join {{ ref("int_second_requests") }} as requests
        on tests.ddv_frontier_id = requests.ddv_frontier_id
        and requests.requested_on between tests.date and tests.request_deadline
    where tests.result = 'failed'
    group by tests.ddv_frontier_id, tests.date, tests.kind, tests.request_deadline, contracts.end_date
),

starts as (
    select distinct ddv_frontier_id, date as failed_on, kind, 'final_failure' as ground, date + 1 as start_date
    from {{ ref("int_test_results") }}
    where result = 'failed' and kind in ('second', 'deemed', 'past')
    union all
    select ddv_frontier_id, date, kind, 'no_second_requested', request_deadline + 1
    from first_failures
    where requested_on is null
    union all
    select ddv_frontier_id, date, kind, 'second_not_held', greatest(end_date, request_deadline) + 1
    from first_failures
    where requested_on is not null and not was_cancelled and not was_held and (end_date <= {{ through() }} or end_date < requested_on)
    union all
    select carried.ddv_frontier_id, carried.failed_on, carried.kind, 'carried_second_not_held', carried.end_date + 1
    from {{ ref("int_carried_tests") }} as carried
    anti join {{ ref("int_second_requests") }} as requests
        on carried.ddv_frontier_id = requests.ddv_frontier_id and carried.held_on = requests.held_on
    where carried.is_outlook = (carried.end_date >= {{ through() }}) and not (carried.is_requested and carried.end_date > {{ through() }})
),

periods as (
    select
        starts.ddv_frontier_id,
        starts.failed_on,
        starts.kind,
        starts.ground,
        starts.start_date,
        min(passes.date) as end_date
    from starts
    left join {{ ref("int_test_results") }} as passes
        on starts.ddv_frontier_id = passes.ddv_frontier_id and passes.result = 'passed' and starts.failed_on < passes.date
    group by starts.ddv_frontier_id, starts.failed_on, starts.kind, starts.ground, starts.start_date
)

select * from periods
where end_date is null or start_date <= end_date
