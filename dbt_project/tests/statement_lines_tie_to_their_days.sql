-- Each month's lines hold all that its days came to, on both sides of a contract. Unknown amounts cannot be compared.
with days as (
    select date, sides.role, 'ddv_verified' as concept, saved_kwh as kwh, sides.sign * value_cop as cop
    from {{ ref("fct_savings") }}
    cross join (values ('agent', 1), ('generator', -1)) as sides (role, sign)
    where programme = 'ddv'
    union all
    select date, sides.role, concat('ddv_', concept), kwh, sides.sign * amount_cop
    from {{ ref("fct_contract_payments") }}
    cross join (values ('agent', 1), ('generator', -1)) as sides (role, sign)
    where concept != 'verified'
    union all
    select date, 'agent', 'rd_payment', saved_kwh, value_cop from {{ ref("fct_savings") }}
    where programme in ('rd_stage_1', 'rd_stage_2')
    union all
    select date, 'agent', 'rd_cost_share', demand_kwh, -cost_cop from {{ ref("fct_rd_cost_shares") }}
    union all
    select date, 'generator', 'reliability_deduction', contracted_kwh, -deduction_cop from {{ ref("fct_deduction_days") }}
),

entries as (
    select {{ month_of("date") }} as month, role, concept, kwh, cop from days
    union all
    select month, role, concept, -kwh, -amount_cop from {{ ref("fct_statement_lines") }}
    where concept != 'rd_market_cost'
)

select month, role, concept, sum(kwh) as unstated_kwh, sum(cop) as unstated_cop
from entries
group by month, role, concept
having sum(kwh) != 0 or (count(cop) = count(*) and sum(cop) != 0)
