-- DDV art. 14: the reliability charge on the frontier's contracted energy. A frontier is charged once a day.
with days as (
    select
        deductions.contract_id,
        deductions.ddv_frontier_id,
        days.date,
        days.day_type,
        deductions.generator_id,
        deductions.plant_id,
        -- Art. 14.2: the generation of a day that is not loaded may have ended it, for every later day too.
        bool_or(generation.date is null) over (
            partition by deductions.contract_id, deductions.ddv_frontier_id, deductions.start_date order by days.date
        ) as lacks_generation
    from {{ ref("fct_deductions") }} as deductions
    inner join {{ ref("dim_days") }} as days
        on days.date between deductions.start_date and coalesce(deductions.ended_on - 1, {{ through() }})
    left join {{ ref("stg_plant_generation") }} as generation
        on deductions.plant_id = generation.plant_id and days.date = generation.date and generation.series = 'real'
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
    {{ value_of("quantities.quantity_kwh", "firm.reliability_price_cop_kwh") }} as deduction_cop,
    nullif(concat_ws(
        ' ',
        case when days.lacks_generation then 'missing_generation' end,
        case when firm.reliability_price_cop_kwh is null then 'missing_price' end
    ), '') as provisional_reason
from days
inner join {{ ref("int_admitted_quantities") }} as quantities
    on days.contract_id = quantities.contract_id and days.ddv_frontier_id = quantities.ddv_frontier_id
    and days.day_type = quantities.day_type
left join {{ ref("stg_firm_energy") }} as firm on days.plant_id = firm.plant_id and days.date = firm.date
