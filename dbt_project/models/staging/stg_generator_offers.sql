select
    plant_id,
    date,
    {{ latest_stated("price_cop_kwh") }},
    {{ each_hour(latest_stated("mw_HH", stated_as="mw")) }}
from {{ source("raw", "generator_offers") }}
where date <= {{ through() }}
group by plant_id, date
