-- Study, 3.1.2: an offer's day. While an hour offered lacks a price, the day's energy and pay are unknown.
{{ config(tags=["needs_rd_2015_offers"]) }}

with days as (
    select
        ddv_frontier_id,
        date,
        count(is_critical) < count(*) as is_pending,
        count(measured_kwh) > 0 as is_measured,
        cast(count(case when is_critical then 1 end) as int) as critical_hours,
        cast(sum(offered_kwh) as decimal(18, 3)) as offered_kwh,
        cast(sum(verified_kwh) as decimal(18, 3)) as verified_kwh,
        cast(sum(payment_cop) as decimal(20, 2)) as payment_cop
    from {{ ref("fct_rd_2015_hours") }}
    group by ddv_frontier_id, date
)

select
    days.ddv_frontier_id,
    days.date,
    offers.offer_id,
    frontiers.agent_id,
    case
        when days.is_pending then 'pending'
        when days.critical_hours = 0 then 'not_critical'
        when frontiers.agent_id is null then 'frontier_not_registered'
        when not days.is_measured then 'not_measured'
        when baselines.status != 'qualified' then baselines.status
        else 'verified'
    end as status,
    days.critical_hours,
    baselines.day_code,
    baselines.history_days,
    baselines.type_days,
    baselines.error,
    days.offered_kwh,
    case when not days.is_pending then days.verified_kwh end as verified_kwh,
    case when not days.is_pending then days.payment_cop end as payment_cop,
    offers._load_id as load_id,
    offers._line as line_number
from days
inner join {{ ref("stg_rd_2015_offers") }} as offers using (ddv_frontier_id, date)
left join {{ ref("int_rd_2015_baselines") }} as baselines using (ddv_frontier_id, date)
left join {{ ref("dim_ddv_frontier_periods") }} as frontiers
    on days.ddv_frontier_id = frontiers.ddv_frontier_id and days.date between frontiers.valid_from and frontiers.valid_to
