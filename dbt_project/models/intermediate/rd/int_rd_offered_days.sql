-- RD art. 26: each day of an offer that has a quantity. One after its stage has ended is lost, and the others stand.
with quantities as (
    select
        offers._load_id as load_id,
        offers._line as line_number,
        offers.week_start + week.day as date,
        case week.day
            when 0 then offers.mwh_mon when 1 then offers.mwh_tue when 2 then offers.mwh_wed when 3 then offers.mwh_thu
            when 4 then offers.mwh_fri when 5 then offers.mwh_sat else offers.mwh_sun
        end as mwh
    from {{ ref("stg_rd_weekly_offers") }} as offers
    cross join (values (0), (1), (2), (3), (4), (5), (6)) as week (day)
    union all
    select _load_id, _line, date, {{ each_hour("mwh_HH", " +") }} from {{ ref("stg_rd_daily_offers") }}
),

screening as (
    select is_outlook, stage, offer_id, {{ first_rejection("reason") }} as reason from {{ ref("int_rd_screening") }}
    group by is_outlook, stage, offer_id
)

select
    offers.is_outlook,
    offers.stage,
    offers.offer_id,
    quantities.date,
    offers.agent_id,
    offers.start_date,
    offers.submitted_at,
    offers.price_cop_mwh,
    offers.verification,
    offers.load_id,
    offers.line_number,
    cast(quantities.mwh * 1000 as decimal(18, 3)) as offered_kwh,
    case when periods.stage is null then 'outside_programme' else screening.reason end as reason
from quantities
inner join {{ ref("int_rd_offers") }} as offers on quantities.load_id = offers.load_id and quantities.line_number = offers.line_number
left join screening on offers.is_outlook = screening.is_outlook and offers.stage = screening.stage and offers.offer_id = screening.offer_id
left join {{ ref("stg_rd_periods") }} as periods
    on offers.stage = periods.stage and quantities.date between periods.start_date and periods.end_date
-- The outlook has the days that the settlement lacks.
where quantities.mwh > 0 and offers.is_outlook = (greatest(quantities.date, cast(offers.submitted_at as date)) > {{ through() }})
qualify row_number() over (partition by offers.is_outlook, offers.stage, offers.offer_id, quantities.date order by periods.start_date) = 1
