-- DDV art. 14, 15, 16.6a and 16.8: the tests still owed after `through`, under contracts with days left.
with terms as (
    select * from {{ ref("int_admitted_frontiers") }}
),

open_contracts as (
    select
        *,
        row_number() over (partition by ddv_frontier_id order by start_date) = 1 as is_next
    from terms
    where end_date > {{ through() }}
),

-- A deemed test was never held.
records as (
    select
        ddv_frontier_id,
        max(date) as last_tested_on,
        max(case when result = 'passed' then date end) as last_passed_on,
        max_by(hourly_target_kwh, case when hourly_target_kwh is not null then date end) as last_hourly_target_kwh
    from {{ ref("int_test_results") }}
    where kind != 'deemed'
    group by ddv_frontier_id
),

contracts as (
    select open_contracts.*, records.last_tested_on, records.last_passed_on, records.last_hourly_target_kwh
    from open_contracts
    left join records on open_contracts.ddv_frontier_id = records.ddv_frontier_id
),

peaks as (
    select contract_id, ddv_frontier_id, max(hourly_target_kwh) as peak_kwh
    from {{ ref("int_admitted_quantities") }}
    where is_in_term
    group by contract_id, ddv_frontier_id
),

-- Art. 15.3: only a pass restarts the count.
days_since_pass as (
    select
        contracts.contract_id,
        contracts.ddv_frontier_id,
        days.date,
        row_number() over (partition by contracts.contract_id, contracts.ddv_frontier_id order by days.date) as day_count
    from contracts
    inner join terms on contracts.ddv_frontier_id = terms.ddv_frontier_id
    inner join {{ ref("dim_days") }} as days on days.date between terms.start_date and terms.end_date
    where contracts.is_next and days.date <= {{ through() }} and not coalesce(days.date <= contracts.last_passed_on, false)
),

expiries as (
    select contract_id, ddv_frontier_id, min(date) as expired_on
    from days_since_pass
    where day_count >= {{ param("test_validity_days", "date") }}
    group by contract_id, ddv_frontier_id
),

conditions as (
    select contract_id, ddv_frontier_id, 'never_tested' as reason, start_date as arose_on
    from contracts
    where is_next and last_tested_on is null
    union all
    select contract_id, ddv_frontier_id, 'higher_target', start_date
    from contracts
    inner join peaks using (contract_id, ddv_frontier_id)
    where peak_kwh > last_hourly_target_kwh and last_tested_on < start_date
    union all
    select contract_id, ddv_frontier_id, 'sixty_days', greatest(expired_on, start_date)
    from contracts
    inner join expiries using (contract_id, ddv_frontier_id)
    union all
    -- Art. 17: only a pass lifts the zero.
    select contracts.contract_id, contracts.ddv_frontier_id, 'under_sanction', contracts.start_date
    from contracts
    semi join {{ ref("int_failed_test_zeros") }} as zeros
        on contracts.ddv_frontier_id = zeros.ddv_frontier_id and contracts.start_date >= zeros.start_date and zeros.end_date is null
),

obligations as (
    select *, arose_on + {{ param("test_due_days", "arose_on") }} as due_by from conditions
    union all
    select contracts.contract_id, contracts.ddv_frontier_id, 'short_day', days.date, days.date + 1
    from contracts
    inner join {{ ref("fct_ddv_contract_days") }} as days on contracts.contract_id = days.contract_id
    where days.status = 'short' and days.date >= contracts.start_date and not coalesce(contracts.last_tested_on > days.date, false)
    union all
    select
        contracts.contract_id, contracts.ddv_frontier_id, 'second_test', requests.requested_on,
        requests.requested_on + {{ param("second_test_due_days", "requests.requested_on") }}
    from contracts
    inner join {{ ref("int_second_requests") }} as requests
        on contracts.ddv_frontier_id = requests.ddv_frontier_id and contracts.start_date <= requests.requested_on
    where not requests.cancelled and requests.held_on is null
    union all
    select contract_id, ddv_frontier_id, 'carried_second_test', contracts.start_date, contracts.end_date
    from contracts
    inner join {{ ref("int_carried_tests") }} as carried using (contract_id, ddv_frontier_id)
    where carried.held_on is null
)

select
    contract_id,
    ddv_frontier_id,
    obligations.reason,
    min(obligations.arose_on) as arose_on,
    least(min(obligations.due_by), contracts.end_date) as deadline,
    contracts.start_date,
    contracts.end_date
from obligations
inner join contracts using (contract_id, ddv_frontier_id)
inner join peaks using (contract_id, ddv_frontier_id)
where peaks.peak_kwh > 0
group by contract_id, ddv_frontier_id, obligations.reason, contracts.start_date, contracts.end_date
