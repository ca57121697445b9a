with filed as (
    {{ versioned_rows("generator_offers") }}
),

claims as (
    select
        *,
        {{ claim_to("price_cop_kwh", "plant_id, date") }} as price_claim,
        {{ claim_to("mw", "plant_id, date") }} as availability_claim
    from filed
    where date <= {{ through() }}
)

select
    plant_id,
    date,
    {{ value_at_highest("price_cop_kwh", "price_claim") }} as price_cop_kwh,
    {% call for_each_hour() %}
        {{ value_at_highest("mw_HH", "availability_claim") }} as mw_HH
    {% endcall %}
from claims
group by plant_id, date
