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

-- A frontier's test is in force if its latest result is a pass, it is under no sanction, and (art. 15.3) it has not
-- spent too long under contracts since.
passed_days as (
    select
        backings.contract_id, backings.ddv_frontier_id, backings.kwh_day, days.date,
        max(case when results.result = 'passed' then results.date end) as passed_on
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

tested_days as (
    select days.contract_id, days.ddv_frontier_id, days.kwh_day, days.date
    from passed_days as days
    inner join {{ ref("int_admitted_frontiers") }} as terms
        on days.ddv_frontier_id = terms.ddv_frontier_id and days.date >= terms.start_date and days.passed_on <= terms.end_date
    group by days.contract_id, days.ddv_frontier_id, days.kwh_day, days.date
    having
        sum({{ days_between("greatest(terms.start_date - 1, days.passed_on)", "least(terms.end_date, days.date)") }})
        < {{ param("test_validity_days", "days.date") }}
),

backed as (
    select contract_id, date, sum(kwh_day) as kwh_day, max(first_day) as updated_on
    from (select *, min(date) over (partition by contract_id, ddv_frontier_id) as first_day from tested_days) as tested
    group by contract_id, date
),

recoveries as (
    select starts.contract_id, starts.ddv_frontier_id, starts.start_date, min(passes.date) as passed_on
    from starts
    left join {{ ref("int_test_results") }} as passes
        on starts.ddv_frontier_id = passes.ddv_frontier_id and passes.result = 'passed' and starts.failed_on < passes.date
    group by starts.contract_id, starts.ddv_frontier_id, starts.start_date
),

-- What needs backing: the contract's own frontiers that failed and have not passed since. A failed backing only drops out.
gaps as (
    select backed.contract_id, backed.date, sum(contracts.kwh_day) as kwh_day
    from backed
    inner join {{ ref("int_admitted_frontiers") }} as contracts on backed.contract_id = contracts.contract_id
    semi join recoveries
        on contracts.contract_id = recoveries.contract_id and contracts.ddv_frontier_id = recoveries.ddv_frontier_id
        and backed.date > recoveries.start_date and backed.date < coalesce(recoveries.passed_on, {{ forever() }})
    where contracts.backed_on is null
    group by backed.contract_id, backed.date
),

backed_days as (
    select backed.contract_id, backed.date, backed.updated_on
    from backed
    left join gaps on backed.contract_id = gaps.contract_id and backed.date = gaps.date
    where backed.kwh_day >= coalesce(gaps.kwh_day, 0)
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
    inner join backed_days on starts.contract_id = backed_days.contract_id and starts.start_date < backed_days.updated_on
    union all
    select contract_id, ddv_frontier_id, start_date, passed_on, 'backed_again' as ended_by
    from recoveries
    where passed_on is not null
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
