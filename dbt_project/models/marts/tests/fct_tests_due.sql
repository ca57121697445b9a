-- DDV art. 15: the CND may draw the day at random. Each day's lot is a hash of the seed, the frontier and the date,
-- so a proposal can be checked, and stays the same from one run to the next.
with obligations as (
    select * from {{ ref("int_test_obligations") }}
    where is_current and not is_outlook
),

last_failures as (
    select * from {{ ref("int_first_tests") }}
    where result = 'failed'
    qualify row_number() over (partition by contract_id, ddv_frontier_id order by date desc) = 1
),

carried as (
    select * from {{ ref("int_carried_tests") }}
    where held_on is null and not is_outlook
    qualify row_number() over (partition by contract_id, ddv_frontier_id order by hours * hourly_target_kwh desc) = 1
),

possible_days as (
    select
        obligations.*,
        days.date,
        quantities.test_start_hour,
        quantities.peak_hour,
        coalesce(last_failures.hours, {{ test_hours("quantities", "days.date") }}) as own_hours,
        coalesce(last_failures.hourly_target_kwh, quantities.hourly_target_kwh) as own_hourly_kwh,
        carried.hours as carried_hours,
        carried.hourly_target_kwh as carried_hourly_kwh
    from obligations
    inner join {{ ref("dim_days") }} as days on days.date between obligations.start_date and obligations.end_date
    inner join {{ ref("int_admitted_quantities") }} as quantities
        on obligations.contract_id = quantities.contract_id and obligations.ddv_frontier_id = quantities.ddv_frontier_id
        and days.day_type = quantities.day_type
    left join last_failures
        on obligations.contract_id = last_failures.contract_id
        and obligations.ddv_frontier_id = last_failures.ddv_frontier_id and obligations.reason = 'second_test'
    left join carried
        on obligations.contract_id = carried.contract_id and obligations.ddv_frontier_id = carried.ddv_frontier_id
        and obligations.reason in ('second_test', 'carried_second_test')
    anti join {{ ref("int_programmes") }} as programmes
        on obligations.contract_id = programmes.contract_id and days.date = programmes.date and programmes.disorder is null
    where days.date > {{ through() }} and quantities.hourly_target_kwh > 0
),

proposals as (
    select
        *,
        case when is_carried then carried_hours else own_hours end as hours,
        case when is_carried then carried_hourly_kwh else own_hourly_kwh end as hourly_target_kwh
    from (select *, carried_hours * carried_hourly_kwh > own_hours * own_hourly_kwh as is_carried from possible_days) as compared
    -- With no day left before the deadline, the first one after it.
    qualify row_number() over (
        partition by contract_id, ddv_frontier_id, reason
        order by greatest(date, deadline), md5(concat('{{ setting("test_seed") | int }}|', ddv_frontier_id, '|', cast(date as string)))
    ) = 1
)

select
    ddv_frontier_id,
    contract_id,
    reason,
    obligations.arose_on,
    obligations.deadline,
    obligations.deadline <= {{ through() }} as is_overdue,
    obligations.scheduled_on,
    proposals.date as proposed_date,
    case
        when proposals.date is not null
            then cast(least(coalesce(proposals.test_start_hour, proposals.peak_hour, 9), 25 - proposals.hours) as int)
    end as proposed_start_hour,
    proposals.test_start_hour is not null as has_registered_hours,
    proposals.hours,
    proposals.hourly_target_kwh,
    cast({{ setting("test_seed") | int }} as bigint) as seed
from obligations
left join proposals using (contract_id, ddv_frontier_id, reason)
