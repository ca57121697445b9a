-- RD art. 13: the merit order of each stage 2 hour, a step for each price.
with offers as (
    select offers.* from {{ ref("stg_generator_offers") }} as offers
    semi join {{ ref("stg_rd_periods") }} as periods
        on periods.stage = 2 and offers.date between periods.start_date and periods.end_date
    where offers.price_cop_kwh is not null
),

hours as (
    {{ by_hour("offers", "date, price_cop_kwh", ["mw"]) }}
),

steps as (
    select date, hour, price_cop_kwh, cast(sum(mw) * 1000 as decimal(18, 3)) as available_kwh
    from hours
    where mw > 0
    group by date, hour, price_cop_kwh
)

select
    date,
    hour,
    price_cop_kwh,
    cast((sum(available_kwh) over merit) - available_kwh as decimal(18, 3)) as from_kwh,
    cast(sum(available_kwh) over merit as decimal(18, 3)) as to_kwh,
    lag(price_cop_kwh) over merit is null as is_cheapest,
    lead(price_cop_kwh) over merit is null as is_dearest
from steps
window merit as (partition by date, hour order by price_cop_kwh)
