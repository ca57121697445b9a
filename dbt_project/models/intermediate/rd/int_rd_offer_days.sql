-- RD art. 4h: a user takes part in one programme a day.
with quantities as (
    {% for day in ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] %}
        select 1 as stage, offer_id, week_start + {{ loop.index0 }} as date, {{ as_kwh("mwh_" ~ day ~ " * 1000") }} as offered_kwh
        from {{ ref("stg_rd_weekly_offers") }}
        union all
    {% endfor %}
    select 2 as stage, offer_id, date, {{ as_kwh("(" ~ each_hour("mwh_HH", " +") ~ ") * 1000") }} as offered_kwh
    from {{ ref("stg_rd_daily_offers") }}
),

days as (
    select
        quantities.stage,
        quantities.offer_id,
        quantities.date,
        quantities.offered_kwh,
        bool_and(events.date is not null) as is_taken
    from quantities
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on quantities.stage = frontiers.stage and quantities.offer_id = frontiers.offer_id
    left join {{ ref("int_ddv_event_days") }} as events
        on frontiers.ddv_frontier_id = events.ddv_frontier_id and quantities.date = events.date
    where quantities.offered_kwh > 0 and quantities.date <= {{ through() }}
    group by quantities.stage, quantities.offer_id, quantities.date, quantities.offered_kwh
)

select
    stage,
    offer_id,
    days.date,
    offers.agent_id,
    offers.start_date,
    offers.submitted_at,
    offers.price_cop_mwh,
    offers.verification,
    days.offered_kwh,
    coalesce(screening.reason, case when days.is_taken then 'other_programme' end) as reason
from days
inner join {{ ref("int_rd_offers") }} as offers using (stage, offer_id)
inner join {{ ref("int_rd_screening") }} as screening using (stage, offer_id)
