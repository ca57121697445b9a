-- DDV art. 16.1 and 16.3: each filed test, with the contract in force on its day and that contract's target.
select
    tests.ddv_frontier_id,
    tests.kind,
    coalesce(tests.requested_on, tests.scheduled_on) as filed_on,
    tests.requested_on,
    tests.date,
    tests.scheduled_on,
    tests.start_hour,
    tests.declared_result,
    tests.other_declared_result,
    tests.declared_at,
    tests.cancelled,
    tests.hours as cnd_hours,
    tests.hourly_target_kwh as cnd_hourly_target_kwh,
    contracts.contract_id,
    case when contracts.contract_id is not null then {{ test_hours("quantities", "tests.date") }} end as contract_hours,
    quantities.hourly_target_kwh as contract_hourly_target_kwh,
    activated.date is not null as is_activation_day
from {{ ref("stg_tests") }} as tests
left join {{ ref("dim_days") }} as days on tests.date = days.date
left join {{ ref("int_admitted_frontiers") }} as contracts
    on tests.ddv_frontier_id = contracts.ddv_frontier_id and tests.date between contracts.start_date and contracts.end_date
left join {{ ref("int_admitted_quantities") }} as quantities
    on contracts.contract_id = quantities.contract_id and contracts.ddv_frontier_id = quantities.ddv_frontier_id
    and days.day_type = quantities.day_type
left join {{ ref("int_activated_frontiers") }} as activated
    on tests.ddv_frontier_id = activated.ddv_frontier_id and tests.date = activated.date
