-- RD art. 4h and 7: a user takes part in one programme a day, and stage 1 goes before stage 2.
-- The reserve price is confidential (art. 8): it is compared here and goes no further.
with frontier_days as (
    select days.stage, days.offer_id, days.date, frontiers.ddv_frontier_id, events.date is not null as is_event
    from {{ ref("int_rd_offered_days") }} as days
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers on days.stage = frontiers.stage and days.offer_id = frontiers.offer_id
    left join (select distinct ddv_frontier_id, date from {{ ref("int_ddv_event_days") }}) as events
        on frontiers.ddv_frontier_id = events.ddv_frontier_id and days.date = events.date
),

weekly as (
    select
        days.offer_id,
        days.date,
        reserve.week_start is not null as has_reserve_price,
        case
            when days.reason is not null then days.reason
            when bool_and(frontier_days.is_event) then 'other_programme'
            when bool_or(days.price_cop_mwh > reserve.price_cop_mwh) then 'above_reserve'
        end as reason
    from {{ ref("int_rd_offered_days") }} as days
    inner join frontier_days
        on days.stage = frontier_days.stage and days.offer_id = frontier_days.offer_id and days.date = frontier_days.date
    left join {{ ref("stg_rd_reserve_prices") }} as reserve on days.start_date = reserve.week_start
    where days.stage = 1
    group by days.offer_id, days.date, days.reason, reserve.week_start
),

in_stage_1 as (
    select frontier_days.ddv_frontier_id, frontier_days.date
    from frontier_days
    inner join weekly on frontier_days.offer_id = weekly.offer_id and frontier_days.date = weekly.date
    where frontier_days.stage = 1 and weekly.reason is null and weekly.has_reserve_price
),

daily as (
    select frontier_days.offer_id, bool_and(frontier_days.is_event or in_stage_1.date is not null) as is_taken
    from frontier_days
    left join in_stage_1 on frontier_days.ddv_frontier_id = in_stage_1.ddv_frontier_id and frontier_days.date = in_stage_1.date
    where frontier_days.stage = 2
    group by frontier_days.offer_id
)

select
    days.stage,
    days.offer_id,
    days.date,
    days.agent_id,
    days.submitted_at,
    days.price_cop_mwh,
    days.verification,
    days.load_id,
    days.line_number,
    days.offered_kwh,
    coalesce(weekly.has_reserve_price, false) as has_reserve_price,
    coalesce(days.reason, weekly.reason, case when daily.is_taken then 'other_programme' end) as reason
from {{ ref("int_rd_offered_days") }} as days
left join weekly on days.stage = 1 and days.offer_id = weekly.offer_id and days.date = weekly.date
left join daily on days.stage = 2 and days.offer_id = daily.offer_id
