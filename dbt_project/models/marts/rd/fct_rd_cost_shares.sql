-- RD art. 9: each day's stage 1 payments, shared by demand, in cents that add up.
with payments as (
    select date, {{ cents("sum(payment_cop)") }} as payment_cents from {{ ref("fct_rd_offers") }}
    where stage = 1
    group by date
    having sum(payment_cop) > 0
),

retailers as (
    select demand.date, demand.agent_id, demand.kwh as demand_kwh, {{ wh("demand.kwh") }} as demand_wh, payments.payment_cents
    from {{ ref("stg_retailer_demand") }} as demand
    inner join payments on demand.date = payments.date
),

shares as (
    {{ apportion("retailers", "payment_cents", "demand_wh", partition="date", tie="agent_id") }}
)

select
    date,
    agent_id,
    demand_kwh,
    {{ cop("share") }} as cost_cop
from shares
where weights is not null
