-- DDV art. 14, 15, 16.6a and 16.8: the tests owed under each contract, on each of its premises' records of tests.
-- The current ones are those on the latest record, under a contract with days left. The outlook also has those that
-- were owed after an earlier pass, for a plant's cover on settled days.
{% set key = "is_outlook, contract_id, ddv_frontier_id, valid_from" %}

with peaks as (
    select contract_id, ddv_frontier_id, max(hourly_target_kwh) as peak_kwh
    from {{ ref("int_admitted_quantities") }}
    where is_in_term
    group by contract_id, ddv_frontier_id
),

terms as (
    select
        cutoffs.*, records.*, admitted.contract_id, admitted.start_date, admitted.end_date, peaks.peak_kwh,
        admitted.end_date > {{ through() }} and records.valid_to = {{ forever() }} as is_open
    from {{ ref("int_admitted_frontiers") }} as admitted
    inner join peaks on admitted.contract_id = peaks.contract_id and admitted.ddv_frontier_id = peaks.ddv_frontier_id
    inner join {{ ref("int_test_records") }} as records
        on admitted.ddv_frontier_id = records.ddv_frontier_id
        and admitted.start_date <= records.valid_to and admitted.end_date >= records.valid_from
    cross join {{ cutoffs() }}
    where admitted.registered_on <= cutoffs.cutoff
),

contracts as (
    select
        *,
        is_open and start_date = min(case when is_open then start_date end) over (partition by is_outlook, ddv_frontier_id) as is_next
    from terms
    where is_open or (is_outlook and is_passed)
),

conditions as (
    select {{ key }}, 'never_tested' as reason, start_date as arose_on from contracts
    where is_next and last_tested_on is null
    union all
    select {{ key }}, 'higher_target', start_date from contracts
    where peak_kwh > last_hourly_target_kwh and last_tested_on < start_date
    union all
    select {{ key }}, 'sixty_days', greatest(expired_on, start_date) from contracts
    where expired_on <= least(end_date, valid_to, cutoff)
    union all
    -- Art. 17: only a pass lifts the zero.
    select {{ key }}, 'under_sanction', start_date from contracts
    semi join {{ ref("int_failed_test_zeros") }} as zeros
        on contracts.ddv_frontier_id = zeros.ddv_frontier_id and zeros.end_date is null
        and least(contracts.start_date, contracts.cutoff) >= zeros.start_date
    where is_open
),

obligations as (
    select *, arose_on + {{ param("test_due_days", "arose_on") }} as due_by from conditions
    union all
    select {{ key }}, 'short_day', days.date, days.date + 1
    from contracts
    inner join {{ ref("fct_ddv_contract_days") }} as days using (contract_id)
    where days.status = 'short' and days.date between start_date and valid_to and not coalesce(last_tested_on > days.date, false)
    union all
    select {{ key }}, 'second_test', requested_on, requested_on + {{ param("second_test_due_days", "requested_on") }}
    from contracts
    inner join {{ ref("int_second_requests") }} using (ddv_frontier_id)
    where requested_on between start_date and least(end_date, valid_to, cutoff) and not cancelled and coalesce(held_on > valid_from, true)
    union all
    select {{ key }}, 'carried_second_test', start_date, contracts.end_date
    from contracts
    inner join {{ ref("int_carried_tests") }} using (is_outlook, contract_id, ddv_frontier_id)
    where held_on is null or (is_outlook and held_on > valid_from)
),

scheduled as (
    select {{ key }}, min(tests.date) as scheduled_on
    from contracts
    inner join {{ ref("stg_tests") }} as tests using (ddv_frontier_id)
    where
        tests.date > {{ through() }} and tests.date between start_date and end_date
        and not tests.cancelled and coalesce(tests.requested_on <= cutoff, true)
    group by {{ key }}
)

select
    {{ key }},
    valid_to,
    reason,
    min(arose_on) as arose_on,
    least(min(due_by), end_date) as deadline,
    start_date,
    end_date,
    scheduled_on,
    -- One test answers the 60 days, so it is listed under the first contract that has it.
    is_open and (reason != 'sixty_days' or is_next or expired_on >= start_date) as is_current
from obligations
inner join contracts using ({{ key }})
left join scheduled using ({{ key }})
where peak_kwh > 0
group by {{ key }}, valid_to, reason, start_date, end_date, scheduled_on, is_open, is_next, expired_on
