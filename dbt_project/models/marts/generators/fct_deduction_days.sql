-- DDV art. 14: the reliability charge on the frontier's contracted energy. A frontier is charged once a day.
with days as (
    select
        deductions.contract_id,
        deductions.ddv_frontier_id,
        days.date,
        days.day_type,
        deductions.generator_id,
        deductions.plant_id
    from {{ ref("fct_deductions") }} as deductions
    inner join {{ ref("dim_days") }} as days
        on days.date between deductions.start_date and coalesce(deductions.ended_on - 1, {{ through() }})
    qualify row_number() over (
        partition by deductions.plant_id, deductions.ddv_frontier_id, days.date order by deductions.start_date desc
    ) = 1
)

select
    days.contract_id,
    days.ddv_frontier_id,
    days.date,
    days.generator_id,
    days.plant_id,
    quantities.quantity_kwh as contracted_kwh,
    firm.reliability_price_cop_kwh,
    {{ value_of("quantities.quantity_kwh", "firm.reliability_price_cop_kwh") }} as deduction_cop
from days
inner join {{ ref("int_admitted_quantities") }} as quantities
    on days.contract_id = quantities.contract_id and days.ddv_frontier_id = quantities.ddv_frontier_id
    and days.day_type = quantities.day_type
left join {{ ref("stg_firm_energy") }} as firm on days.plant_id = firm.plant_id and days.date = firm.date
