-- RD art. 21 and 4h: DDV Anexo 2 for each frontier of an accepted offer.
with frontiers as (
    select offers.stage, offers.offer_id, offers.date, offers.verification, frontiers.ddv_frontier_id
    from {{ in_settlement(ref("int_rd_acceptances")) }} as offers
    inner join {{ in_settlement(ref("int_rd_offer_frontiers")) }} as frontiers
        on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    where offers.status = 'accepted'
),

other_programmes as (
    select ddv_frontier_id, date, stages.stage from {{ ref("int_ddv_event_days") }}
    cross join (values (1), (2)) as stages (stage)
    union
    select ddv_frontier_id, date, 2 from frontiers
    where stage = 1
),

hourly as (
    select
        frontiers.stage,
        frontiers.offer_id,
        frontiers.ddv_frontier_id,
        sum(hours.reduction_kwh) as reduction_kwh,
        {{ joined("cast(hours.hour as string)", " ", "cast(hours.hour as int)") }} as verified_hours
    from frontiers
    inner join {{ ref("fct_rd_offer_hours") }} as accepted
        on frontiers.offer_id = accepted.offer_id and accepted.accepted_kwh > 0
    inner join {{ ref("fct_baseline_hours") }} as hours
        on frontiers.ddv_frontier_id = hours.ddv_frontier_id and frontiers.date = hours.date and accepted.hour = hours.hour
    where frontiers.verification = 'hourly'
    group by frontiers.stage, frontiers.offer_id, frontiers.ddv_frontier_id
),

judged as (
    select
        frontiers.*,
        hourly.verified_hours,
        days.lbc_kwh,
        premises.kwh as measured_kwh,
        coalesce(hourly.reduction_kwh, {{ reduction("days.lbc_kwh", "premises.kwh") }}) as gap_kwh,
        case
            when events.date is not null then 'other_programme'
            when premises.kwh is null then 'not_measured'
            when days.sanction is not null then 'sanctioned'
        end as reason
    from frontiers
    inner join {{ ref("fct_baseline_days") }} as days
        on frontiers.ddv_frontier_id = days.ddv_frontier_id and frontiers.date = days.date
    left join {{ ref("fct_premises_days") }} as premises
        on frontiers.ddv_frontier_id = premises.ddv_frontier_id and frontiers.date = premises.date
    left join other_programmes as events
        on frontiers.ddv_frontier_id = events.ddv_frontier_id and frontiers.date = events.date and frontiers.stage = events.stage
    left join hourly
        on frontiers.stage = hourly.stage and frontiers.offer_id = hourly.offer_id
        and frontiers.ddv_frontier_id = hourly.ddv_frontier_id
)

select
    offer_id,
    ddv_frontier_id,
    date,
    stage,
    verification,
    verified_hours,
    lbc_kwh,
    measured_kwh,
    cast(case when reason is null then gap_kwh else 0 end as decimal(18, 3)) as reduction_kwh,
    reason
from judged
