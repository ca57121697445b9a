-- DDV art. 16.8: a second test that the CND cancelled is owed under the frontier's next contract, and under the one
-- after that if the CND cancels it again.
with seconds as (
    select
        *,
        not cancelled and contract_id is not null and not is_activation_day and date <= cutoff as took_place
    from {{ ref("int_filed_tests") }}
    cross join {{ cutoffs() }}
    where kind = 'second' and requested_on <= cutoff
),

failures as (
    select tests.*, contracts.end_date
    from {{ ref("int_first_tests") }} as tests
    inner join {{ ref("int_admitted_frontiers") }} as contracts
        on tests.contract_id = contracts.contract_id and tests.ddv_frontier_id = contracts.ddv_frontier_id
    where tests.result = 'failed'
),

-- A repeat that is void settles nothing.
repeats as (
    select seconds.is_outlook, seconds.ddv_frontier_id, seconds.contract_id, seconds.requested_on
    from seconds
    inner join failures
        on seconds.ddv_frontier_id = failures.ddv_frontier_id and seconds.contract_id = failures.contract_id
            and seconds.requested_on >= failures.date
    where seconds.took_place and seconds.cnd_hourly_target_kwh is distinct from 0
    group by seconds.is_outlook, seconds.ddv_frontier_id, seconds.contract_id, seconds.requested_on, seconds.start_hour, seconds.cnd_hours
    having seconds.start_hour - 1 + coalesce(seconds.cnd_hours, max_by(failures.hours, failures.date)) <= 24
),

cancelled as (
    select
        seconds.is_outlook,
        seconds.cutoff,
        failures.ddv_frontier_id,
        failures.date as failed_on,
        failures.kind,
        failures.end_date,
        coalesce(seconds.cnd_hours, failures.hours) as hours,
        coalesce(seconds.cnd_hourly_target_kwh, failures.hourly_target_kwh) as hourly_target_kwh
    from failures
    inner join seconds
        on failures.ddv_frontier_id = seconds.ddv_frontier_id and seconds.cancelled
        and seconds.requested_on between failures.date and failures.request_deadline
    anti join repeats as held
        on failures.ddv_frontier_id = held.ddv_frontier_id and failures.contract_id = held.contract_id
        and failures.date <= held.requested_on and seconds.is_outlook = held.is_outlook
    qualify row_number() over (
        partition by seconds.is_outlook, failures.ddv_frontier_id, failures.date, failures.kind
        order by seconds.requested_on desc, seconds.scheduled_on desc nulls last
    ) = 1
),

later_contracts as (
    select
        cancelled.is_outlook,
        cancelled.ddv_frontier_id,
        cancelled.failed_on,
        cancelled.kind,
        contracts.contract_id,
        contracts.start_date,
        contracts.end_date,
        min(case
            when
                seconds.took_place and seconds.contract_id = contracts.contract_id
                and seconds.cnd_hourly_target_kwh is distinct from 0
                and seconds.start_hour - 1 + case
                    when seconds.cnd_hours is not null then seconds.cnd_hours
                    when cancelled.hours * cancelled.hourly_target_kwh > seconds.contract_hours * seconds.contract_hourly_target_kwh
                        then cancelled.hours
                    else seconds.contract_hours
                end <= 24
                then seconds.date
        end) as held_on,
        coalesce(bool_or(seconds.cancelled), false) as was_cancelled,
        coalesce(bool_or(not seconds.cancelled), false) as is_requested
    from cancelled
    inner join {{ ref("int_admitted_frontiers") }} as contracts
        on cancelled.ddv_frontier_id = contracts.ddv_frontier_id and cancelled.end_date < contracts.start_date
        and cancelled.cutoff >= contracts.registered_on
    left join seconds
        on contracts.ddv_frontier_id = seconds.ddv_frontier_id and cancelled.is_outlook = seconds.is_outlook
        -- A request made between filing the contract and its start is for it if the test is dated in its term.
        and case
            when contracts.start_date <= seconds.requested_on then seconds.requested_on
            when contracts.registered_on <= seconds.requested_on then seconds.scheduled_on
        end between contracts.start_date and contracts.end_date
    group by
        cancelled.is_outlook, cancelled.ddv_frontier_id, cancelled.failed_on, cancelled.kind,
        contracts.contract_id, contracts.start_date, contracts.end_date
)

select
    cancelled.is_outlook,
    cancelled.ddv_frontier_id,
    cancelled.failed_on,
    cancelled.kind,
    cancelled.hours,
    cancelled.hourly_target_kwh,
    contracts.contract_id,
    contracts.end_date,
    contracts.held_on,
    contracts.is_requested
from cancelled
left join later_contracts as contracts
    on cancelled.ddv_frontier_id = contracts.ddv_frontier_id and cancelled.failed_on = contracts.failed_on
    and cancelled.kind = contracts.kind and cancelled.is_outlook = contracts.is_outlook
    and (contracts.held_on is not null or not contracts.was_cancelled)
qualify row_number() over (
    partition by cancelled.is_outlook, cancelled.ddv_frontier_id, cancelled.failed_on, cancelled.kind order by contracts.start_date
) = 1
