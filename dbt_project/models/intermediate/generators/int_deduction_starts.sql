-- DDV art. 14: a test failed after a short day charges the plant from that day. Of several short days, the first
-- since the frontier last passed, or sat a test, counts: an earlier one has had its answer.
with short_days as (
    select days.*, calendar.day_type
    from {{ ref("fct_ddv_contract_days") }} as days
    inner join {{ ref("dim_days") }} as calendar on days.date = calendar.date
    where days.status = 'short'
),

failures as (
    select
        failures.contract_id,
        failures.ddv_frontier_id,
        short_days.date as start_date,
        short_days.generator_id,
        short_days.plant_id,
        short_days.day_type,
        failures.date as failed_on,
        failures.kind,
        failures.hourly_target_kwh
    from {{ ref("fct_tests") }} as failures
    inner join short_days
        on failures.contract_id = short_days.contract_id
        and (failures.date > short_days.date or failures.kind = 'deemed')
    semi join {{ ref("int_admitted_frontiers") }} as terms
        on failures.contract_id = terms.contract_id and failures.ddv_frontier_id = terms.ddv_frontier_id
        and short_days.date >= terms.start_date
    anti join {{ ref("int_test_results") }} as answers
        on failures.ddv_frontier_id = answers.ddv_frontier_id
        and (answers.result = 'passed' or answers.kind in ('first', 'second'))
        and short_days.date < answers.date and failures.date > answers.date
    where failures.result = 'failed' and failures.kind in ('first', 'second', 'deemed')
    qualify row_number() over (
        partition by failures.ddv_frontier_id, failures.date, failures.kind order by short_days.date
    ) = 1
)

select
    failures.contract_id,
    failures.ddv_frontier_id,
    failures.start_date,
    failures.generator_id,
    failures.plant_id,
    failures.failed_on,
    failures.kind as failed_kind,
    coalesce(failures.hourly_target_kwh, quantities.hourly_target_kwh) as hourly_target_kwh
from failures
inner join {{ ref("int_admitted_quantities") }} as quantities
    on failures.contract_id = quantities.contract_id and failures.ddv_frontier_id = quantities.ddv_frontier_id
    and failures.day_type = quantities.day_type
qualify row_number() over (
    partition by failures.contract_id, failures.ddv_frontier_id, failures.start_date order by failures.failed_on, failures.kind
) = 1
