-- RD art. 4h and 7: a user takes part in one programme a day, and stage 1 goes before stage 2.
-- The reserve price is confidential (art. 8): it is compared here and goes no further. A day ahead is never compared
-- with it, since trying prices would reveal it.
with frontier_days as (
    select days.is_outlook, days.stage, days.offer_id, days.date, frontiers.ddv_frontier_id, events.date is not null as is_event
    from {{ ref("int_rd_offered_days") }} as days
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on days.is_outlook = frontiers.is_outlook and days.stage = frontiers.stage and days.offer_id = frontiers.offer_id
    left join (select distinct ddv_frontier_id, date from {{ ref("int_ddv_event_days") }}) as events
        on frontiers.ddv_frontier_id = events.ddv_frontier_id and days.date = events.date
),

priced as (
    select
        days.*,
        reserve.week_start is not null as has_reserve_price,
        days.price_cop_mwh > reserve.price_cop_mwh as is_above_reserve
    from {{ ref("int_rd_offered_days") }} as days
    left join {{ ref("stg_rd_reserve_prices") }} as reserve
        on days.stage = 1 and not days.is_outlook and days.start_date = reserve.week_start
),

-- A day that is lost to other events is here too. That changes nothing, since each of its frontiers has an event.
in_stage_1 as (
    select distinct ddv_frontier_id, date
    from frontier_days
    inner join priced using (is_outlook, stage, offer_id, date)
    where reason is null and not is_above_reserve
),

taken as (
    select
        days.is_outlook, days.stage, days.offer_id, days.date,
        bool_and(days.is_event or in_stage_1.date is not null) as is_in_other_programme
    from frontier_days as days
    left join in_stage_1 on days.stage = 2 and days.ddv_frontier_id = in_stage_1.ddv_frontier_id and days.date = in_stage_1.date
    group by days.is_outlook, days.stage, days.offer_id, days.date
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
    load_id,
    line_number,
    offered_kwh,
    has_reserve_price,
    is_in_other_programme,
    coalesce(reason, case when is_in_other_programme then 'other_programme' when is_above_reserve then 'above_reserve' end) as reason
from priced
inner join taken using (is_outlook, stage, offer_id, date)
