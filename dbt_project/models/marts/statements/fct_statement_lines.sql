-- A positive amount is owed to the party, a negative one by it.
with offers as (
    select *, case when status = 'pending' then 'pending_offer' end as doubt from {{ ref("fct_rd_offers") }}
    where status != 'rejected'
),

shared_days as (
    select distinct date from {{ ref("stg_retailer_demand") }}
    where kwh > 0
),

entries as (
    select
        date, 'agent' as role, agent_id, concat('ddv_', concept) as concept, kwh, amount_cop, provisional_reason as doubt
    from {{ ref("fct_contract_lines") }}
    union all
    select date, 'generator', generator_id, concat('ddv_', concept), kwh, -amount_cop, provisional_reason
    from {{ ref("fct_contract_lines") }}
    union all
    select date, 'generator', generator_id, 'reliability_deduction', contracted_kwh, -deduction_cop, provisional_reason
    from {{ ref("fct_deduction_days") }}
    union all
    select date, 'agent', agent_id, 'rd_payment', verified_kwh, payment_cop, doubt from offers
    union all
    select date, 'agent', agent_id, 'rd_cost_share', demand_kwh, -cost_cop, null from {{ ref("fct_rd_cost_shares") }}
    union all
    -- RD art. 9: a retailer's share is open while a stage 1 offer of the day is.
    select demand.date, 'agent', demand.agent_id, 'rd_cost_share', 0, 0, 'pending_offer'
    from {{ ref("stg_retailer_demand") }} as demand
    semi join offers on demand.date = offers.date and offers.stage = 1 and offers.status = 'pending'
    where demand.kwh > 0
    union all
    -- RD art. 15 and 17: stage 2 falls on spot purchases, which no extract gives by agent.
    select date, 'market', '*', 'rd_market_cost', verified_kwh, -payment_cop, doubt from offers
    where stage = 2
    union all
    select date, 'market', '*', 'rd_market_cost', verified_kwh, -payment_cop, coalesce(doubt, 'missing_demand') from offers
    anti join shared_days using (date)
    where stage = 1 and (payment_cop > 0 or status = 'pending')
)

select
    {{ month_of("date") }} as month,
    role,
    agent_id,
    concept,
    cast(sum(kwh) as decimal(18, 3)) as kwh,
    cast({{ known_sum("amount_cop") }} as decimal(20, 2)) as amount_cop,
    {{ provisional_reason("doubt") }} as provisional_reason
from entries
group by 1, 2, 3, 4
