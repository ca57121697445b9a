-- An offer's verified energy and payment, shared among its frontiers by what each delivered.
with frontiers as (
    select
        frontiers.stage,
        frontiers.offer_id,
        frontiers.ddv_frontier_id,
        frontiers.date,
        offers.agent_id,
        {{ wh("frontiers.reduction_kwh") }} as delivered_wh,
        {{ wh("offers.verified_kwh") }} as verified_wh,
        {{ cents("offers.payment_cop") }} as payment_cents
    from {{ ref("fct_rd_frontier_days") }} as frontiers
    inner join {{ ref("fct_rd_offers") }} as offers
        on frontiers.stage = offers.stage and frontiers.offer_id = offers.offer_id and frontiers.date = offers.date
),

energy as (
    {{ apportion("frontiers", "verified_wh", "delivered_wh", partition="stage, offer_id, date", tie="ddv_frontier_id") }}
),

money as (
    {{ apportion("frontiers", "payment_cents", "delivered_wh", partition="stage, offer_id, date", tie="ddv_frontier_id") }}
)

select
    stage,
    offer_id,
    ddv_frontier_id,
    date,
    energy.agent_id,
    {{ kwh("energy.share") }} as saved_kwh,
    {{ cop("money.share") }} as value_cop
from energy
inner join money using (stage, offer_id, ddv_frontier_id, date)
