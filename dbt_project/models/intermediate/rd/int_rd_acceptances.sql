-- RD art. 7 and 13. The reserve price is confidential (art. 8): it is compared here and goes no further.
with merit as (
    select
        offer_id,
        date,
        count(accepted_kwh) = count(*) as is_decided,
        sum(accepted_kwh) as accepted_kwh
    from {{ ref("fct_rd_offer_hours") }}
    group by offer_id, date
),

judged as (
    select
        offers.stage,
        offers.offer_id,
        offers.date,
        offers.agent_id,
        offers.submitted_at,
        offers.price_cop_mwh,
        offers.verification,
        offers.offered_kwh,
        coalesce(merit.accepted_kwh, offers.offered_kwh) as cleared_kwh,
        coalesce(merit.is_decided, reserve.week_start is not null) as is_decided,
        case
            when offers.reason is not null then offers.reason
            when offers.price_cop_mwh > reserve.price_cop_mwh then 'above_reserve'
            when merit.is_decided and merit.accepted_kwh = 0 then 'out_of_merit'
        end as reason
    from {{ ref("int_rd_offer_days") }} as offers
    left join {{ ref("stg_rd_reserve_prices") }} as reserve on offers.stage = 1 and offers.start_date = reserve.week_start
    left join merit on offers.stage = 2 and offers.offer_id = merit.offer_id and offers.date = merit.date
)

select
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
    {{ as_kwh("case when reason is null and is_decided then cleared_kwh else 0 end") }} as accepted_kwh
from judged
