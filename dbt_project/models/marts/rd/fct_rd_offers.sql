-- RD art. 21 to 23.
with frontier_sums as (
    select stage, offer_id, date, cast(sum(reduction_kwh) as decimal(18, 3)) as frontiers_kwh
    from {{ ref("fct_rd_frontier_days") }}
    group by stage, offer_id, date
),

verified as (
    select
        *,
        cast(least(accepted_kwh, coalesce(frontiers_kwh, 0)) as decimal(18, 3)) as verified_kwh
    from {{ in_settlement(ref("int_rd_acceptances")) }} as acceptances
    left join frontier_sums using (stage, offer_id, date)
)

select
    verified.offer_id,
    verified.date,
    verified.stage,
    verified.agent_id,
    verified.submitted_at,
    offers.closes_at,
    verified.price_cop_mwh,
    offers.ddv_frontier_ids,
    verified.verification,
    verified.status,
    verified.reason,
    verified.offered_kwh,
    verified.accepted_kwh,
    verified.frontiers_kwh,
    verified.verified_kwh,
    {{ value_of("verified.verified_kwh", "verified.price_cop_mwh", per=1000) }} as payment_cop,
    {{ rd_deviation("verified.price_cop_mwh", "verified.accepted_kwh - verified.verified_kwh", "verified.date") }} as deviation_cop,
    offers.load_id,
    offers.line_number
from verified
inner join {{ in_settlement(ref("int_rd_offers")) }} as offers
    on verified.stage = offers.stage and verified.offer_id = offers.offer_id
