{{ config(tags=["earlier"]) }}

with latest as (
    {{ latest_rows("scarcity_prices", "date") }}
)

select * from latest
where date <= {{ through() }}
