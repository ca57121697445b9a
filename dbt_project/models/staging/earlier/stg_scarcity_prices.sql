{{ config(tags=["earlier"]) }}

with filed as (
    {{ versioned_rows("scarcity_prices") }}
),

-- A load stored before the two prices could be sent separately provides both.
stated as (
    select
        date,
        activation_price_cop_kwh,
        price_cop_kwh,
        asic_version,
        _load_id,
        _line,
        coalesce(_stated, ',activation_price_cop_kwh,price_cop_kwh,') as _stated
    from filed
    where date <= {{ through() }}
),

claims as (
    select
        *,
        {{ claim_to("activation_price_cop_kwh", "date") }} as activation_claim,
        {{ claim_to("price_cop_kwh", "date") }} as price_claim
    from stated
)

select
    date,
    {{ value_at_highest("activation_price_cop_kwh", "activation_claim") }} as activation_price_cop_kwh,
    {{ value_at_highest("price_cop_kwh", "price_claim") }} as price_cop_kwh
from claims
group by date
