-- RD art. 21 and 22: each day of an offer that the ASIC verified, beside ours.
with offers as (
    select * from {{ ref("fct_rd_offers") }}
    -- The two stages may use one id, and the ASIC's row names no stage.
    qualify row_number() over (partition by offer_id, date order by status = 'accepted' desc, stage desc) = 1
),

reasons as (
    select stage, offer_id, date, min(reason) as reason from {{ ref("fct_rd_frontier_days") }}
    group by stage, offer_id, date
),

paired as (
    select
        official.offer_id,
        official.date,
        offers.stage,
        offers.agent_id,
        offers.status,
        offers.price_cop_mwh,
        offers.accepted_kwh,
        offers.frontiers_kwh,
        reasons.reason,
        official.verified_kwh as official_verified_kwh,
        official.payment_cop as official_payment_cop,
        official.version,
        official.file,
        official.line_number,
        case when offers.status != 'pending' then offers.verified_kwh end as verified_kwh,
        case when offers.status != 'pending' then offers.payment_cop end as payment_cop,
        coalesce(official.payment_cop, {{ worth("official.verified_kwh", "offers.price_cop_mwh", per=1000) }}) as paid_cop,
        -- Payments agree within the value of the energy that figures may differ by.
        {{ value_of(kwh(param("agreement_kwh", "official.date", scale=1000)), "offers.price_cop_mwh", per=1000) }} as tolerance_cop
    from {{ ref("stg_official_rd") }} as official
    left join offers on official.offer_id = offers.offer_id and official.date = offers.date
    left join reasons on offers.stage = reasons.stage and offers.offer_id = reasons.offer_id and offers.date = reasons.date
),

judged as (
    select
        *,
        case
            when status is null then 'not_ours'
            when status = 'pending' then 'pending'
            when {{ agree("official_verified_kwh", "verified_kwh", "date") }}
                then case when abs(official_payment_cop - payment_cop) > tolerance_cop then 'payment' else 'agrees' end
            when status = 'rejected' then 'rejected'
            when reason is not null and official_verified_kwh > verified_kwh then reason
            when official_verified_kwh = 0 then 'official_zero'
            when {{ agree("official_verified_kwh", "frontiers_kwh", "date") }} then 'uncapped'
            when {{ agree("official_verified_kwh", "accepted_kwh", "date") }} then 'accepted'
            else 'unexplained'
        end as cause
    from paired
)

select
    offer_id,
    date,
    stage,
    agent_id,
    official_verified_kwh,
    verified_kwh,
    {{ as_cop("official_payment_cop") }} as official_payment_cop,
    payment_cop,
    cause,
    {{ as_kwh(
        "case when cause in ('agrees', 'payment') then 0 when cause != 'pending' then coalesce(verified_kwh, 0) - official_verified_kwh end"
    ) }} as disputed_kwh,
    {{ as_cop("case when cause = 'agrees' then 0 when cause != 'pending' then coalesce(payment_cop, 0) - paid_cop end") }} as disputed_cop,
    version,
    file,
    line_number
from judged
