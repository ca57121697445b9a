-- RD art. 7 and 13. An offer is pending while its reserve price or its market data is missing.
-- A day ahead is never out of merit.
with merit as (
    select
        offer_id,
        date,
        count(accepted_kwh) = count(*) and (date <= {{ through() }} or sum(accepted_kwh) > 0) as is_decided,
        sum(accepted_kwh) as accepted_kwh
    from {{ ref("int_rd_offer_hours") }}
    group by offer_id, date
),

judged as (
    select
        offers.is_outlook,
        offers.stage,
        offers.offer_id,
        offers.date,
        offers.agent_id,
        offers.submitted_at,
        offers.price_cop_mwh,
        offers.verification,
        offers.offered_kwh,
        coalesce(merit.accepted_kwh, offers.offered_kwh) as cleared_kwh,
        coalesce(merit.is_decided, offers.has_reserve_price) as is_decided,
        case
            when offers.reason is not null then offers.reason
            when merit.is_decided and merit.accepted_kwh = 0 then 'out_of_merit'
        end as reason
    from {{ ref("int_rd_offer_days") }} as offers
    left join merit on offers.stage = 2 and offers.offer_id = merit.offer_id and offers.date = merit.date
)

select
    is_outlook,
    stage,
    offer_id,
    date,
    agent_id,
    submitted_at,
    price_cop_mwh,
    verification,
    offered_kwh,
    case when reason is not null then 'rejected' when is_decided then 'accepted' else 'pending' end as status,
    reason,
    cast(case when reason is null and is_decided then cleared_kwh else 0 end as decimal(18, 3)) as accepted_kwh
from judged
