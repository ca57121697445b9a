-- RD art. 21 and 4h: an offer that is pending or accepted, shared by effective LBC among the premises that can verify.
with offer_hours as (
    select
        offer_id,
        date,
        bit_or({{ hour_bit("hour") }}) as offered_bits,
        bit_or(case when accepted_kwh > 0 then {{ hour_bit("hour") }} else 0 end) as accepted_bits
    from {{ ref("int_rd_offer_hours") }}
    group by offer_id, date
),

listed as (
    select
        offers.stage,
        offers.offer_id,
        offers.date,
        offers.status,
        offers.verification,
        offers.agent_id as payee_id,
        offers.is_outlook,
        frontiers.ddv_frontier_id,
        {{ wh("case when offers.status = 'accepted' then offers.accepted_kwh else offers.offered_kwh end") }} as offer_wh,
        case when offers.status = 'accepted' then offer_hours.accepted_bits else offer_hours.offered_bits end as hour_bits,
        bool_or(offers.stage = 1 and offers.status = 'accepted') over (partition by frontiers.ddv_frontier_id, offers.date)
            as is_in_stage_1
    from {{ ref("int_rd_acceptances") }} as offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id and offers.is_outlook = frontiers.is_outlook
    left join offer_hours on offers.stage = 2 and offers.offer_id = offer_hours.offer_id and offers.date = offer_hours.date
    where offers.status in ('pending', 'accepted')
),

able as (
    select
        listed.*,
        {{ wh("days.lbc_kwh") }} as lbc_wh,
        -- Each part rests on all the LBCs.
        bool_or(days.is_provisional and days.sanction is null) over (partition by listed.stage, listed.offer_id, listed.date)
            as is_provisional
    from listed
    inner join {{ ref("int_baseline_days") }} as days on listed.ddv_frontier_id = days.ddv_frontier_id and listed.date = days.date
    inner join {{ ref("int_premises_periods") }} as periods
        on listed.ddv_frontier_id = periods.ddv_frontier_id and listed.is_outlook = periods.is_outlook
        and listed.date between periods.valid_from and periods.valid_to
    anti join {{ ref("int_ddv_event_days") }} as events on listed.ddv_frontier_id = events.ddv_frontier_id and listed.date = events.date
    where (listed.stage = 1 or not listed.is_in_stage_1) and periods.member_count > 0 and periods.meter_in_use_by is null
),

parts as (
    {{ apportion("able", "offer_wh", "lbc_wh", partition="stage, offer_id, date", tie="ddv_frontier_id") }}
)

select
    ddv_frontier_id,
    date,
    case when status = 'accepted' then 'accepted' else 'offered' end as basis,
    offer_id,
    verification,
    hour_bits,
    {{ kwh("share") }} as target_kwh,
    payee_id,
    is_provisional
from parts
where share > 0
-- Where the stages overlap, a premises may be in an offer of each while the first is pending.
qualify row_number() over (partition by ddv_frontier_id, date order by status = 'accepted' desc, stage asc) = 1
