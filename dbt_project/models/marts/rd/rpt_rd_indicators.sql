-- RD art. 25. Mean prices are of the hours that have them; a total needs all its hours.
with hours as (
    select
        {{ month_of("date") }} as month,
        count(case when has_prices then 1 end) as market_hours,
        {{ mean_price("price_without_cop_kwh") }} as price_without_cop_kwh,
        {{ mean_price("price_with_cop_kwh") }} as price_with_cop_kwh,
        cast({{ known_sum("benefit_cop") }} as decimal(20, 2)) as gross_savings_cop,
        cast({{ known_sum("cost_cop") }} as decimal(20, 2)) as activation_cost_cop,
        cast({{ known_sum("benefit_cop - cost_cop") }} as decimal(20, 2)) as net_savings_cop
    from {{ ref("int_rd_hour_results") }}
    group by 1
),

-- A weekly offer counts once in each month in which it has a day.
offers as (
    select
        {{ month_of("date") }} as month,
        stage,
        offer_id,
        agent_id,
        {{ scaled("price_cop_mwh", 6) }} as price,
        bool_or(status = 'accepted') as is_dispatched,
        bool_or(status = 'pending') as is_pending,
        sum(offered_kwh) as offered_kwh,
        {{ wide(wh("sum(offered_kwh)")) }} as offered_wh,
        sum(accepted_kwh) as accepted_kwh,
        sum(verified_kwh) as verified_kwh,
        sum(payment_cop) as payment_cop,
        sum(deviation_cop) as deviation_cop
    from {{ ref("fct_rd_offers") }}
    group by 1, 2, 3, 4, 5
),

participants as (
    select {{ month_of("date") }} as month, count(distinct ddv_frontier_id) as frontiers
    from {{ ref("fct_rd_frontier_days") }}
    group by 1
),

months as (
    select month from {{ ref("dim_days") }}
    where date = month and month between {{ month_of(first_day()) }} and {{ through() }}
    union
    select month from hours
    union
    select month from offers
),

totals as (
    select
        months.month,
        count(offers.offer_id) as offers_presented,
        cast(coalesce(sum(offers.offered_kwh), 0) as decimal(18, 3)) as offered_kwh,
        count(case when offers.is_dispatched then 1 end) as offers_dispatched,
        cast(coalesce(sum(offers.accepted_kwh), 0) as decimal(18, 3)) as dispatched_kwh,
        count(case when offers.is_pending then 1 end) as offers_pending,
        {{ cop(divide_rounded("sum(offers.price)", "count(offers.price) * 10000")) }} as mean_price_cop_mwh,
        {{ cop(divide_rounded("sum(offers.price * offers.offered_wh)", "sum(offers.offered_wh) * 10000")) }} as weighted_price_cop_mwh,
        cast(coalesce(sum(offers.verified_kwh), 0) as decimal(18, 3)) as verified_kwh,
        {{ ratio(wh("sum(offers.verified_kwh)"), wh("sum(offers.accepted_kwh)"), 6) }} as delivery_rate,
        count(distinct offers.agent_id) as agents_offering,
        count(distinct case when offers.is_dispatched then offers.agent_id end) as agents_dispatched,
        cast(sum(case when offers.stage = 1 then offers.payment_cop else 0 end) as decimal(20, 2)) as stage_1_cost_cop,
        cast(sum(case when offers.stage = 2 then offers.payment_cop else 0 end) as decimal(20, 2)) as stage_2_cost_cop,
        cast(coalesce(sum(offers.deviation_cop), 0) as decimal(20, 2)) as deviation_cop
    from months
    left join offers on months.month = offers.month
    group by months.month
)

select
    totals.*,
    coalesce(participants.frontiers, 0) as frontiers_dispatched,
    coalesce(hours.market_hours, 0) as market_hours,
    hours.price_without_cop_kwh,
    hours.price_with_cop_kwh,
    hours.gross_savings_cop,
    hours.activation_cost_cop,
    hours.net_savings_cop
from totals
left join hours on totals.month = hours.month
left join participants on totals.month = participants.month
