-- RD art. 4 to 7, 11 to 13 and 26: every reason of each rejected day of an offer, in the columns of `int_contract_rejections`.
{{ config(materialized="ephemeral") }}

with days as (
    select is_outlook, stage, offer_id, date, offered_kwh, acceptances.reason as first_reason, offer_days.is_in_other_programme
    from {{ ref("int_rd_acceptances") }} as acceptances
    inner join (
        select is_outlook, stage, offer_id, date, is_in_other_programme from {{ ref("int_rd_offer_days") }}
    ) as offer_days using (is_outlook, stage, offer_id, date)
    where acceptances.status = 'rejected'
),

grounds as (
    select
        is_outlook, stage, offer_id, date, offered_kwh, reason, ddv_frontier_id, figure_value, limit_value, other_id
    from days
    inner join {{ ref("int_rd_screening") }} using (is_outlook, stage, offer_id)
    union
    select is_outlook, stage, offer_id, date, offered_kwh, 'other_programme', ddv_frontier_id, null, null, null
    from days
    inner join {{ ref("int_rd_offer_frontiers") }} using (is_outlook, stage, offer_id)
    where is_in_other_programme
    union
    -- The last two have no figures, since the reserve price is confidential (art. 8), and no day ahead has them.
    select is_outlook, stage, offer_id, date, offered_kwh, first_reason, null, null, null, null
    from days
    where first_reason in ('outside_programme', 'above_reserve', 'out_of_merit')
)

select
    'offer' as kind,
    grounds.offer_id as id,
    grounds.date, grounds.reason, grounds.ddv_frontier_id,
    cast(null as string) as day_type, cast(null as string) as detail, grounds.figure_value, grounds.limit_value,
    case when grounds.figure_value is not null then 'kwh' end as unit,
    false as is_provisional, offers.agent_id, cast(null as string) as generator_id, grounds.stage,
    cast(offers.submitted_at as date) as filed_on, offers.start_date,
    offers.start_date + case offers.stage when 1 then 6 else 0 end as end_date,
    offers.submitted_at, offers.closes_at,
    grounds.offered_kwh as at_stake_kwh, grounds.other_id, cast(null as date) as other_end_date, offers.load_id, offers.line_number,
    grounds.is_outlook as is_ahead
from grounds
inner join {{ ref("int_rd_offers") }} as offers
    on grounds.is_outlook = offers.is_outlook and grounds.stage = offers.stage and grounds.offer_id = offers.offer_id
