select distinct
    plant_id,
    date,
    {{ latest_stated("price_cop_kwh", "plant_id, date") }},
    {{ each_hour(latest_stated("mw_HH", "plant_id, date", stated_as="mw")) }}
from {{ source("raw", "generator_offers") }}
where date <= {{ through() }}
