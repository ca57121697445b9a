select
    date,
    hour,
    {{ latest_stated("demand_kwh") }},
    {{ latest_stated("spot_purchases_kwh") }},
    {{ latest_stated("spot_price_cop_kwh") }}
from {{ source("raw", "market_hours") }}
where date <= {{ through() }}
group by date, hour
