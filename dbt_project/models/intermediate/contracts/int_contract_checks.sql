-- DDV art. 5, 7, 9 and 10: each frontier and day type of a filing, against the LBC in force when it was filed.
select
    quantities.filing_order,
    quantities.contract_id,
    quantities.backed_on,
    quantities.registered_on,
    quantities.ddv_frontier_id,
    quantities.day_type,
    quantities.quantity_kwh,
    quantities.consumption_curve_kwh,
    quantities.disconnection_curve_kwh,
    baselines.calculated_on,
    baselines.registered_lbc_kwh as lbc_kwh,
    coalesce(baselines.is_provisional and not baselines.is_official, false) as is_provisional,
    case
        when quantities.consumption_curve_kwh is null then 'consumption_curve_missing'
        when quantities.consumption_curve_kwh != baselines.registered_lbc_kwh then 'consumption_curve_mismatch'
    end as consumption_warning,
    case
        when quantities.disconnection_curve_kwh is null then 'disconnection_curve_missing'
        when quantities.disconnection_curve_kwh != quantities.quantity_kwh then 'disconnection_curve_mismatch'
    end as disconnection_warning
from {{ ref("int_contract_quantities") }} as quantities
left join {{ ref("int_baselines") }} as baselines
    on {{ baseline_in_force("baselines", "quantities.ddv_frontier_id", "quantities.registered_on", "quantities.day_type") }}
-- A day type with nothing promised needs no curve and no LBC.
where quantities.is_in_term and quantities.quantity_kwh > 0
