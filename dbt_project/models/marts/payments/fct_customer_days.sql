-- DDV art. 9 and RD art. 18: a customer's share of each amount of its premises, under that day's payee.
with offer_parts as (
    select stage, offer_id, ddv_frontier_id, date, saved_kwh, value_cop from {{ ref("int_rd_savings") }}
    union all
    select stage, offer_id, {{ each_word("ddv_frontier_ids") }}, date, 0, 0 from {{ ref("fct_rd_offers") }}
    where status = 'pending'
),

amounts as (
    select
        date, agent_id, ddv_frontier_id, concept, 'ddv' as programme, contract_id as reference, kwh,
        price_cop_kwh, price_usd_mwh, cop_usd, rate_date, amount_cop as gross_cop, provisional_reason
    from {{ ref("fct_contract_payments") }}
    union all
    select
        date, agent_id, ddv_frontier_id, 'verified', 'ddv', contract_id, saved_kwh,
        null, null, null, null, null, 'missing_price'
    from {{ ref("int_ddv_savings") }}
    where value_cop is null
    union all
    select
        date, offers.agent_id, offer_parts.ddv_frontier_id, 'rd', concat('rd_stage_', cast(stage as string)), offer_id,
        offer_parts.saved_kwh, offers.price_cop_mwh * 0.001, null, null, null, offer_parts.value_cop,
        case when offers.status = 'pending' then 'pending_offer' end
    from offer_parts
    inner join {{ ref("fct_rd_offers") }} as offers using (stage, offer_id, date)
)

select
    amounts.date,
    amounts.agent_id,
    shares.customer_id,
    amounts.ddv_frontier_id,
    amounts.concept,
    amounts.programme,
    amounts.reference,
    {{ as_kwh("amounts.kwh") }} as kwh,
    cast(amounts.price_cop_kwh as decimal(21, 9)) as price_cop_kwh,
    amounts.price_usd_mwh,
    amounts.cop_usd,
    amounts.rate_date,
    shares.share,
    {{ as_cop("amounts.gross_cop") }} as gross_cop,
    {{ cop(times_ratio(cents("amounts.gross_cop"), scaled("shares.share", 12), 10 ** 12)) }} as customer_cop,
    amounts.provisional_reason
from amounts
inner join {{ ref("dim_customer_periods") }} as shares
    on amounts.ddv_frontier_id = shares.ddv_frontier_id and amounts.agent_id = shares.agent_id
    and amounts.date between shares.valid_from and shares.valid_to
