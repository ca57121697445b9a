-- Study, 3.1.1 and 3.3: an hour is critical when the spot price exceeds 108% of the scarcity price.
{{ config(tags=["earlier"]) }}

with hours as (
    select
        market.date,
        market.hour,
        market.spot_price_cop_kwh,
        coalesce(scarcity.activation_price_cop_kwh, scarcity.price_cop_kwh) as scarcity_price_cop_kwh,
        case when scarcity.activation_price_cop_kwh is null then 'scarcity' else 'activation' end as scarcity_basis
    from {{ ref("stg_market_hours") }} as market
    inner join {{ ref("stg_scarcity_prices") }} as scarcity on market.date = scarcity.date
)

select
    *,
    spot_price_cop_kwh > scarcity_price_cop_kwh as is_above_scarcity,
    {{ scaled("spot_price_cop_kwh", 6) }} * 10000
    > {{ scaled("scarcity_price_cop_kwh", 6) }} * {{ param("critical_price_ratio", "date", scale=10000) }} as is_critical
from hours
where spot_price_cop_kwh is not null and scarcity_price_cop_kwh is not null
