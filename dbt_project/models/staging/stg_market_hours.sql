select distinct
    date,
    hour,
    {{ latest_stated("demand_kwh", "date, hour") }},
    {{ latest_stated("spot_purchases_kwh", "date, hour") }},
    {{ latest_stated("spot_price_cop_kwh", "date, hour") }}
from {{ source("raw", "market_hours") }}
where date <= {{ through() }}
