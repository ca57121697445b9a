-- A positive amount is owed to the party, a negative one by it.
with entries as (
    select date, 'agent' as role, agent_id, 'ddv_verified' as concept, saved_kwh as kwh, value_cop as amount_cop
    from {{ ref("int_ddv_savings") }}
    union all
    select date, 'generator', generator_id, 'ddv_verified', saved_kwh, -value_cop from {{ ref("int_ddv_savings") }}
    union all
    select date, 'generator', generator_id, 'reliability_deduction', contracted_kwh, -deduction_cop
    from {{ ref("fct_deduction_days") }}
    union all
    select date, 'agent', agent_id, 'rd_payment', verified_kwh, payment_cop from {{ ref("fct_rd_offers") }}
    where status = 'accepted'
    union all
    select date, 'agent', agent_id, 'rd_cost_share', demand_kwh, -cost_cop from {{ ref("fct_rd_cost_shares") }}
)

select
    {{ month_of("date") }} as month,
    role,
    agent_id,
    concept,
    {{ as_kwh("sum(kwh)") }} as kwh,
    -- One entry with no price leaves the month's amount unknown.
    {{ as_cop("case when count(amount_cop) = count(*) then sum(amount_cop) end") }} as amount_cop
from entries
group by 1, 2, 3, 4
