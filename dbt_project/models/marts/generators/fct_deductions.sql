-- DDV art. 14: a deduction runs until the plant proves itself or the contract is backed again.
with starts as (
    select * from {{ ref("int_deduction_starts") }}
),

generation_days as (
    select * from {{ ref("stg_plant_generation") }}
    where series in ('real', 'test') and plant_id in (select starts.plant_id from starts)
),

generation_hours as (
    {{ by_hour("generation_days", "plant_id, date, series, ramp_hours", ["kwh"]) }}
),

steady_hours as (
    select * from generation_hours
    where not contains(concat(' ', coalesce(ramp_hours, ''), ' '), concat(' ', cast(hour as string), ' '))
),

runs as (
    select opening.plant_id, opening.date, opening.series, min(steady_hours.kwh) as sustained_kwh
    from steady_hours as opening
    inner join steady_hours
        on opening.plant_id = steady_hours.plant_id and opening.date = steady_hours.date
        and opening.series = steady_hours.series
        and steady_hours.hour between opening.hour and opening.hour + {{ param("generation_proof_hours", "opening.date") }} - 1
    group by opening.plant_id, opening.date, opening.series, opening.hour
    having count(*) = {{ param("generation_proof_hours", "opening.date") }}
),

best_runs as (
    select plant_id, date, series, max(sustained_kwh) as sustained_kwh from runs
    group by plant_id, date, series
),

-- A frontier's test is in force if its latest result is a pass and it is under no sanction.
tested_days as (
    select backings.contract_id, backings.ddv_frontier_id, backings.kwh_day, days.date
    from {{ ref("int_admitted_frontiers") }} as backings
    inner join {{ ref("fct_baseline_days") }} as days
        on backings.ddv_frontier_id = days.ddv_frontier_id and days.date between backings.start_date and backings.end_date
    inner join {{ ref("int_test_results") }} as results
        on backings.ddv_frontier_id = results.ddv_frontier_id and days.date >= results.date
    where backings.backed_on is not null and days.sanction is null
    group by backings.contract_id, backings.ddv_frontier_id, backings.kwh_day, days.date
    having
        max(case when results.result = 'passed' then results.date end)
        > coalesce(max(case when results.result = 'failed' then results.date end), {{ dawn() }})
),

-- The tested backing on each day that a frontier first adds to it.
backed as (
    select contract_id, date, sum(kwh_day) as kwh_day
    from (select *, min(date) over (partition by contract_id, ddv_frontier_id) as first_day from tested_days) as tested
    group by contract_id, date
    having bool_or(date = first_day)
),

backed_days as (
    select backed.contract_id, backed.date
    from backed
    inner join {{ ref("int_admitted_frontiers") }} as contracts on backed.contract_id = contracts.contract_id
    semi join starts
        on contracts.contract_id = starts.contract_id and contracts.ddv_frontier_id = starts.ddv_frontier_id
        and backed.date > starts.start_date
    group by backed.contract_id, backed.date, backed.kwh_day
    having backed.kwh_day >= sum(contracts.kwh_day)
),

endings as (
    select
        starts.contract_id, starts.ddv_frontier_id, starts.start_date, best_runs.date,
        case best_runs.series when 'test' then 'generation_test' else 'generation' end as ended_by
    from starts
    inner join best_runs
        on starts.plant_id = best_runs.plant_id and starts.start_date < best_runs.date
        and starts.hourly_target_kwh <= best_runs.sustained_kwh
    union all
    select starts.contract_id, starts.ddv_frontier_id, starts.start_date, backed_days.date, 'backed_again' as ended_by
    from starts
    inner join backed_days on starts.contract_id = backed_days.contract_id and starts.start_date < backed_days.date
    union all
    select starts.contract_id, starts.ddv_frontier_id, starts.start_date, passes.date, 'backed_again' as ended_by
    from starts
    inner join {{ ref("int_test_results") }} as passes
        on starts.ddv_frontier_id = passes.ddv_frontier_id and passes.result = 'passed' and starts.failed_on < passes.date
)

select
    starts.*,
    endings.date as ended_on,
    endings.ended_by
from starts
left join endings
    on starts.contract_id = endings.contract_id and starts.ddv_frontier_id = endings.ddv_frontier_id
    and starts.start_date = endings.start_date
qualify row_number() over (
    partition by starts.contract_id, starts.ddv_frontier_id, starts.start_date order by endings.date, endings.ended_by
) = 1
