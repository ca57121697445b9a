-- Study, 3.1.2: each hour offered, with its prices where they are known.
{{ config(tags=["earlier"]) }}

with offered as (
    {{ by_hour(ref("stg_rd_2015_offers"), "ddv_frontier_id, date", ["mwh"]) }}
)

select
    offered.ddv_frontier_id,
    offered.date,
    offered.hour,
    cast(offered.mwh * 1000 as decimal(18, 3)) as offered_kwh,
    prices.spot_price_cop_kwh,
    prices.scarcity_price_cop_kwh,
    prices.is_critical
from offered
left join {{ ref("fct_critical_hours") }} as prices on offered.date = prices.date and offered.hour = prices.hour
where offered.mwh > 0
