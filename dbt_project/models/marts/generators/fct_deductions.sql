-- DDV art. 14: a deduction runs until the plant proves itself or the contract is backed again.
with starts as (
    select * from {{ ref("int_deduction_starts") }}
),

-- 14.1 and 14.2: a generation test, or real generation, for 4 hours running.
generation as (
    {{ sustained_generation(ref("stg_plant_generation"), "starts") }}
),

-- 14.3: the contract is updated with enough frontiers that have a test in force.
tested_days as (
    {{ backings_with_test_in_force(ref("int_admitted_frontiers"), ref("fct_baseline_days"), ref("int_test_results")) }}
),

backed as (
    select contract_id, date, sum(kwh_day) as kwh_day, max(first_day) as updated_on
    from (select *, min(date) over (partition by contract_id, ddv_frontier_id) as first_day from tested_days) as tested
    group by contract_id, date
),

-- The frontier that failed backs the contract again once it passes.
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

-- Each way in which a deduction could end. The earliest does.
endings as (
    select
        starts.contract_id, starts.ddv_frontier_id, starts.start_date, generation.date,
        case generation.series when 'test' then 'generation_test' else 'generation' end as ended_by
    from starts
    inner join generation
        on starts.plant_id = generation.plant_id and starts.start_date < generation.date
        and starts.hourly_target_kwh <= generation.sustained_kwh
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
