with totals as (
    select
        month,
        agent_id as generator_id,
        cast({{ concept_total("ddv_verified", "kwh") }} as decimal(18, 3)) as ddvv_kwh,
        cast({{ concept_total("ddv_verified", "amount_cop") }} as decimal(20, 2)) as ddv_cop,
        cast({{ concept_total("reliability_deduction", "kwh") }} as decimal(18, 3)) as deducted_kwh,
        cast({{ concept_total("reliability_deduction", "amount_cop") }} as decimal(20, 2)) as deduction_cop,
        cast({{ concept_total("ddv_availability", "amount_cop") }} as decimal(20, 2)) as availability_cop,
        cast({{ concept_total("ddv_shortfall", "amount_cop") }} as decimal(20, 2)) as shortfall_cop,
        {{ net_total() }} as net_cop,
        {{ provisional_reason("provisional_reason") }} as provisional_reason
    from {{ ref("fct_statement_lines") }}
    where role = 'generator'
    group by month, agent_id
),

backing as (
    select {{ month_of("date") }} as month, generator_id, sum(ddvv_stn_kwh) as ddvv_stn_kwh
    from {{ ref("fct_plant_days") }}
    group by 1, 2
)

select
    totals.month,
    totals.generator_id,
    totals.ddvv_kwh,
    totals.ddv_cop,
    totals.deducted_kwh,
    totals.deduction_cop,
    totals.net_cop,
    cast(coalesce(backing.ddvv_stn_kwh, 0) as decimal(18, 3)) as ddvv_stn_kwh,
    totals.provisional_reason,
    totals.availability_cop,
    totals.shortfall_cop
from totals
left join backing on totals.month = backing.month and totals.generator_id = backing.generator_id
