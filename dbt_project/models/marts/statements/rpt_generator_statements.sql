with totals as (
    select
        month,
        agent_id as generator_id,
        {{ as_kwh(concept_total("ddv_verified", "kwh")) }} as ddvv_kwh,
        {{ as_cop(concept_total("ddv_verified", "amount_cop")) }} as ddv_cop,
        {{ as_kwh(concept_total("reliability_deduction", "kwh")) }} as deducted_kwh,
        {{ as_cop(concept_total("reliability_deduction", "amount_cop")) }} as deduction_cop,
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
    {{ as_kwh("coalesce(backing.ddvv_stn_kwh, 0)") }} as ddvv_stn_kwh,
    totals.provisional_reason
from totals
left join backing on totals.month = backing.month and totals.generator_id = backing.generator_id
