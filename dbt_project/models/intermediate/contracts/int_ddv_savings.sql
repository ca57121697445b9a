-- DDV art. 9: a contract's capped DDVV and its shortfall, shared among its frontiers as its terms say.
with frontiers as (
    select
        frontiers.contract_id,
        frontiers.ddv_frontier_id,
        frontiers.date,
        days.agent_id,
        days.generator_id,
        days.plant_id,
        quantities.quantity_kwh,
        contracts.price_cop_kwh,
        {{ verified_price("contracts.price_cop_kwh", "terms") }} as paid_cop_kwh,
        terms.shortfall_price_cop_kwh,
        terms.sharing,
        {{ wh("frontiers.ddvv_kwh") }} as delivered_wh,
        {{ wh("quantities.quantity_kwh") }} as quantity_wh,
        {{ wh("days.ddvv_kwh") }} as contract_wh,
        {{ wh("days.programmed_kwh") }} as programmed_wh
    from {{ ref("fct_ddv_frontier_days") }} as frontiers
    inner join {{ ref("fct_ddv_contract_days") }} as days
        on frontiers.contract_id = days.contract_id and frontiers.date = days.date
    inner join {{ ref("dim_days") }} as calendar on frontiers.date = calendar.date
    inner join {{ ref("int_admitted_frontiers") }} as contracts
        on frontiers.contract_id = contracts.contract_id and frontiers.ddv_frontier_id = contracts.ddv_frontier_id
    inner join {{ ref("int_admitted_quantities") }} as quantities
        on frontiers.contract_id = quantities.contract_id and frontiers.ddv_frontier_id = quantities.ddv_frontier_id
        and calendar.day_type = quantities.day_type
    left join {{ ref("dim_contract_terms") }} as terms on frontiers.contract_id = terms.contract_id
),

parts as (
    {{ ddv_parts("frontiers") }}
)

select
    contract_id,
    ddv_frontier_id,
    date,
    agent_id,
    generator_id,
    plant_id,
    quantity_kwh,
    price_cop_kwh,
    part_kwh as saved_kwh,
    {{ worth("part_kwh", "paid_cop_kwh") }} as value_cop,
    shortfall_kwh,
    shortfall_price_cop_kwh,
    -{{ value_of("shortfall_kwh", "coalesce(shortfall_price_cop_kwh, 0)") }} as shortfall_cop
from frontiers
inner join parts using (contract_id, date, ddv_frontier_id)
