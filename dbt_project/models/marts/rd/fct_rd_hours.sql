-- RD art. 13 and 15.
with cnd as (
    select prices.* from {{ ref("stg_rd_prices") }} as prices
    semi join {{ ref("stg_rd_periods") }} as periods
        on periods.stage = 2 and prices.date between periods.start_date and periods.end_date
),

hours as (
    select
        date,
        hour,
        market.demand_kwh,
        market.spot_purchases_kwh,
        market.spot_price_cop_kwh,
        cnd.price_without_cop_kwh as cnd_without,
        cnd.price_with_cop_kwh as cnd_with,
        ours.price_without_cop_kwh as merit_without,
        cast(case when ours.demand_kwh is not null then coalesce(reductions.merit_kwh, 0) end as decimal(18, 3)) as merit_kwh,
        cast(case when reductions.is_undecided is not true then coalesce(reductions.accepted_kwh, 0) end as decimal(18, 3))
            as accepted_kwh,
        case when reductions.is_undecided is not true then coalesce(reductions.cost, 0) end as cost
    from {{ ref("int_rd_market_hours") }} as ours
    full join cnd using (date, hour)
    left join {{ ref("stg_market_hours") }} as market using (date, hour)
    left join {{ ref("int_rd_activations") }} as reductions using (date, hour)
),

priced as (
    select
        hours.*,
        coalesce(hours.cnd_without, hours.merit_without) as price_without,
        coalesce(hours.cnd_with, accepted_step.price_cop_kwh) as price_with,
        merit_step.price_cop_kwh as merit_with
    from hours
    left join {{ ref("int_rd_supply_steps") }} as accepted_step
        on {{ covers("accepted_step", "hours", "hours.demand_kwh - hours.accepted_kwh") }} and hours.merit_kwh is not null
    left join {{ ref("int_rd_supply_steps") }} as merit_step
        on {{ covers("merit_step", "hours", "hours.demand_kwh - hours.merit_kwh") }} and hours.merit_kwh is not null
)

select
    date,
    hour,
    demand_kwh,
    spot_purchases_kwh,
    cast(spot_price_cop_kwh as decimal(18, 4)) as spot_price_cop_kwh,
    cast(price_without as decimal(18, 4)) as price_without_cop_kwh,
    cast(price_with as decimal(18, 4)) as price_with_cop_kwh,
    accepted_kwh,
    {{ rd_cop(rd_benefit("price_without", "price_with", "spot_purchases_kwh", "accepted_kwh")) }} as benefit_cop,
    {{ rd_cop("cost") }} as cost_cop,
    case
        when spot_purchases_kwh > accepted_kwh
            then {{ rd_cost_per_kwh("cost", "spot_purchases_kwh - accepted_kwh") }}
    end as delta_cop_kwh,
    case when cnd_without is null then 'merit' else 'cnd' end as price_origin,
    cast(merit_without as decimal(18, 4)) as merit_price_without_cop_kwh,
    cast(merit_with as decimal(18, 4)) as merit_price_with_cop_kwh,
    merit_kwh
from priced
