-- DDV art. 5, 7, 9 and 10: each frontier and day type of a contract, against the LBC in force when it was filed.
select
    quantities.contract_id,
    quantities.ddv_frontier_id,
    quantities.day_type,
    quantities.quantity_kwh,
    baselines.lbc_kwh,
    case
        when quantities.consumption_curve_kwh is null then 'consumption_curve_missing'
        when quantities.consumption_curve_kwh != baselines.lbc_kwh then 'consumption_curve_mismatch'
    end as consumption_warning,
    case
        when quantities.disconnection_curve_kwh is null then 'disconnection_curve_missing'
        when quantities.disconnection_curve_kwh != quantities.quantity_kwh then 'disconnection_curve_mismatch'
    end as disconnection_warning
from {{ ref("int_contract_quantities") }} as quantities
inner join {{ ref("stg_contracts") }} as contracts
    on quantities.contract_id = contracts.contract_id and quantities.ddv_frontier_id = contracts.ddv_frontier_id
left join {{ ref("fct_baselines") }} as baselines
    on {{ baseline_in_force("baselines", "quantities.ddv_frontier_id", "contracts.registered_on", "quantities.day_type") }}
-- A day type with nothing promised needs no curve and no LBC.
where quantities.is_in_term and quantities.quantity_kwh > 0
