select
    quantities.contract_id,
    quantities.ddv_frontier_id,
    quantities.day_type,
    quantities.is_in_term,
    quantities.quantity_kwh,
    checks.lbc_kwh as filing_lbc_kwh,
    {{ test_hours("quantities", "quantities.start_date") }} as test_hours,
    quantities.hourly_target_kwh,
    quantities.test_start_hour
from {{ ref("int_contract_quantities") }} as quantities
left join {{ ref("int_contract_checks") }} as checks
    on quantities.filing_order = checks.filing_order and quantities.ddv_frontier_id = checks.ddv_frontier_id
    and quantities.day_type = checks.day_type
where quantities.backed_on is null and quantities.registered_on <= {{ through() }}
