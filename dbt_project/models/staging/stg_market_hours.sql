with filed as (
    {{ versioned_rows("market_hours") }}
),

claims as (
    select
        *,
        {{ claim_to("demand_kwh", "date, hour") }} as demand_claim,
        {{ claim_to("spot_purchases_kwh", "date, hour") }} as purchases_claim,
        {{ claim_to("spot_price_cop_kwh", "date, hour") }} as price_claim
    from filed
    where date <= {{ through() }}
)

select
    date,
    hour,
    {{ value_at_highest("demand_kwh", "demand_claim") }} as demand_kwh,
    {{ value_at_highest("spot_purchases_kwh", "purchases_claim") }} as spot_purchases_kwh,
    {{ value_at_highest("spot_price_cop_kwh", "price_claim") }} as spot_price_cop_kwh
from claims
group by date, hour
