with totals as (
    select
        month,
        agent_id,
        cast({{ concept_total("ddv_verified", "kwh") }} as decimal(18, 3)) as ddvv_kwh,
        cast({{ concept_total("ddv_verified", "amount_cop") }} as decimal(20, 2)) as ddv_cop,
        cast({{ concept_total("rd_payment", "kwh") }} as decimal(18, 3)) as rd_verified_kwh,
        cast({{ concept_total("rd_payment", "amount_cop") }} as decimal(20, 2)) as rd_payment_cop,
        cast({{ concept_total("rd_cost_share", "amount_cop") }} as decimal(20, 2)) as rd_cost_share_cop,
        cast({{ concept_total("ddv_availability", "amount_cop") }} as decimal(20, 2)) as availability_cop,
        cast({{ concept_total("ddv_shortfall", "amount_cop") }} as decimal(20, 2)) as shortfall_cop,
        {{ net_total() }} as net_cop,
        {{ provisional_reason("provisional_reason") }} as provisional_reason
    from {{ ref("fct_statement_lines") }}
    where role = 'agent'
    group by month, agent_id
),

-- RD art. 23: reported, never charged.
deviations as (
    select {{ month_of("date") }} as month, agent_id, sum(deviation_cop) as deviation_cop
    from {{ ref("fct_rd_offers") }}
    group by 1, 2
)

select
    totals.month,
    totals.agent_id,
    totals.ddvv_kwh,
    totals.ddv_cop,
    totals.rd_verified_kwh,
    totals.rd_payment_cop,
    totals.rd_cost_share_cop,
    totals.net_cop,
    cast(coalesce(deviations.deviation_cop, 0) as decimal(20, 2)) as rd_deviation_cop,
    totals.provisional_reason,
    totals.availability_cop,
    totals.shortfall_cop
from totals
left join deviations on totals.month = deviations.month and totals.agent_id = deviations.agent_id
