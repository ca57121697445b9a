-- DDV art. 14: after a short day, a test that the term left no room for counts as failed. Days are judged on the
-- registered LBC here, so that a sanction breeds no failures.
-- A term that ends after `through` is judged on what is filed. A pending test is an attempt, and so is an open request.
with short_days as (
    select reductions.contract_id, reductions.date
    from {{ ref("int_frontier_reductions") }} as reductions
    inner join {{ ref("int_programmes") }} as programmes
        on reductions.contract_id = programmes.contract_id and reductions.date = programmes.date
    group by reductions.contract_id, reductions.date, programmes.programmed_kwh
    having sum(reductions.reduction_kwh) < programmes.programmed_kwh
),

short_contracts as (
    select
        contracts.contract_id,
        contracts.ddv_frontier_id,
        contracts.start_date,
        contracts.end_date,
        min(short_days.date) as first_short_day,
        max(short_days.date) as last_short_day
    from {{ ref("int_admitted_frontiers") }} as contracts
    inner join short_days on contracts.contract_id = short_days.contract_id and contracts.start_date <= short_days.date
    group by contracts.contract_id, contracts.ddv_frontier_id, contracts.start_date, contracts.end_date
),

attempts as (
    select ddv_frontier_id, date from {{ ref("int_first_tests") }}
    where result != 'void'
    union all
    select ddv_frontier_id, date from {{ ref("stg_past_tests") }}
    union all
    -- A request cancelled before it had a date would have been held the next day at the earliest.
    select ddv_frontier_id, coalesce(held_on, scheduled_on, requested_on + 1) as date from {{ ref("int_second_requests") }}
    where cancelled or held_on is not null
)

select short_contracts.ddv_frontier_id, short_contracts.end_date as date, short_contracts.contract_id
from short_contracts
inner join {{ ref("int_first_tests") }} as failures
    on short_contracts.ddv_frontier_id = failures.ddv_frontier_id and short_contracts.last_short_day = failures.date
    and failures.kind = 'activation' and failures.result = 'failed'
anti join attempts
    on short_contracts.ddv_frontier_id = attempts.ddv_frontier_id
    and short_contracts.last_short_day < attempts.date and short_contracts.end_date >= attempts.date
anti join {{ ref("int_second_requests") }} as awaited
    on short_contracts.ddv_frontier_id = awaited.ddv_frontier_id and not awaited.cancelled and awaited.held_on is null
    and awaited.requested_on between short_contracts.start_date and short_contracts.end_date
    and short_contracts.end_date > {{ through() }}
union
select short_contracts.ddv_frontier_id, short_contracts.end_date as date, short_contracts.contract_id
from short_contracts
inner join {{ ref("int_second_requests") }} as requests
    on short_contracts.ddv_frontier_id = requests.ddv_frontier_id
    and requests.requested_on between short_contracts.first_short_day and short_contracts.end_date
where
    short_contracts.end_date <= {{ through() }}
    and not requests.was_cancelled and not coalesce(requests.held_on <= short_contracts.end_date, false)
