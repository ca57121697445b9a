-- A contract's capped DDVV, shared among its frontiers by what each delivered, at each one's contract price.
with frontiers as (
    select
        frontiers.contract_id,
        frontiers.ddv_frontier_id,
        frontiers.date,
        days.agent_id,
        days.generator_id,
        contracts.price_cop_kwh,
        {{ wh("frontiers.ddvv_kwh") }} as delivered_wh,
        {{ wh("days.ddvv_kwh") }} as contract_wh
    from {{ ref("fct_ddv_frontier_days") }} as frontiers
    inner join {{ ref("fct_ddv_contract_days") }} as days
        on frontiers.contract_id = days.contract_id and frontiers.date = days.date
    inner join {{ ref("int_admitted_frontiers") }} as contracts
        on frontiers.contract_id = contracts.contract_id and frontiers.ddv_frontier_id = contracts.ddv_frontier_id
),

shares as (
    {{ apportion("frontiers", "contract_wh", "delivered_wh", partition="contract_id, date", tie="ddv_frontier_id") }}
)

select
    contract_id,
    ddv_frontier_id,
    date,
    agent_id,
    generator_id,
    {{ kwh("share") }} as saved_kwh,
    case when share = 0 then cast(0 as decimal(20, 2)) else {{ value_of(kwh("share"), "price_cop_kwh") }} end as value_cop
from shares
