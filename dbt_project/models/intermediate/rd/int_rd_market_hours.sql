-- RD art. 13c: the stage 2 hours that can be evaluated, with their price before any reduction.
select
    market.date,
    market.hour,
    market.demand_kwh,
    market.spot_purchases_kwh,
    steps.price_cop_kwh as price_without_cop_kwh
from {{ ref("stg_market_hours") }} as market
inner join {{ ref("int_rd_supply_steps") }} as steps on {{ covers("steps", "market", "market.demand_kwh") }}
where market.demand_kwh is not null and market.spot_purchases_kwh is not null
