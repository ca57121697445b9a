{{ config(materialized="view") }}

with events as (
    select
        ddv_frontier_id,
        date,
        bool_or(cause = 'activation') as is_activated,
        bool_or(cause = 'rd_offer') as has_rd_offer,
        bool_or(cause = 'test') as has_test,
        bool_or(cause = 'declared') as is_declared
    from {{ published_ref("fct_event_days") }}
    group by ddv_frontier_id, date
),

tests as (
    select
        ddv_frontier_id,
        date,
        case when bool_or(result = 'failed') then 'failed' else 'passed' end as test_result
    from {{ published_ref("fct_tests") }}
    where {{ is_held("result") }}
    group by ddv_frontier_id, date
),

-- Apagar Paga's rows are of users and bills, not of premises and days.
savings as (
    select ddv_frontier_id, date, cast({{ known_sum("saved_kwh") }} as decimal(18, 3)) as saved_kwh
    from {{ published_ref("fct_savings") }}
    where programme != 'apagar_paga'
    group by ddv_frontier_id, date
)

select
    days.ddv_frontier_id,
    days.date,
    premises.name,
    periods.agent_id,
    {{ month_of("days.date") }} as month,
    days.day_type,
    consumption.kwh as consumption_kwh,
    days.lbc_kwh,
    cast(days.lbc_kwh - consumption.kwh as decimal(18, 3)) as gap_kwh,
    days.computed_lbc_kwh,
    days.calculated_on,
    case
        when events.is_activated then 'activation'
        when events.has_rd_offer then 'rd_offer'
        when events.has_test then 'test'
        when events.is_declared then 'declared'
        else 'none'
    end as event,
    coalesce(events.is_activated, false) as is_activated,
    coalesce(events.has_rd_offer, false) as has_rd_offer,
    tests.test_result,
    days.sanction,
    savings.saved_kwh,
    days.registered_lbc_kwh,
    days.is_official
from {{ published_ref("fct_baseline_days") }} as days
inner join {{ published_ref("dim_ddv_frontiers") }} as premises on days.ddv_frontier_id = premises.ddv_frontier_id
left join {{ published_ref("dim_ddv_frontier_periods") }} as periods
    on days.ddv_frontier_id = periods.ddv_frontier_id and days.date between periods.valid_from and periods.valid_to
left join {{ published_ref("fct_premises_days") }} as consumption
    on days.ddv_frontier_id = consumption.ddv_frontier_id and days.date = consumption.date
left join events on days.ddv_frontier_id = events.ddv_frontier_id and days.date = events.date
left join tests on days.ddv_frontier_id = tests.ddv_frontier_id and days.date = tests.date
left join savings on days.ddv_frontier_id = savings.ddv_frontier_id and days.date = savings.date
