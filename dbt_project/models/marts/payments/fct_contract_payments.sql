-- DDV art. 9: what a generator owes its agent for each frontier and day, as the parties agreed.
with latest_rates as (
    {{ latest_rows("exchange_rates", "date") }}
),

rates as (
    select *, {{ day_before_next_change() }} as valid_to from latest_rates
    window in_order as (order by date)
),

availability as (
    select
        days.*,
        terms.availability_price_cop_kwh as price_cop_kwh,
        terms.availability_price_usd_mwh as price_usd_mwh
    from {{ ref("int_availability") }} as days
    inner join {{ ref("dim_contract_terms") }} as terms on days.contract_id = terms.contract_id
    where days.date <= {{ through() }}
),

days_in_usd as (
    select distinct date from availability
    where price_usd_mwh is not null
),

day_rates as (
    select days.date, rates.cop_usd, rates.date as rate_date, rates._load_id as rate_load_id, rates._line as rate_line_number
    from days_in_usd as days
    inner join rates on days.date between rates.date and rates.valid_to
    where days.date <= rates.date + {{ param("exchange_rate_days", "days.date") }}
),

payments as (
    select
        contract_id, ddv_frontier_id, date, 'availability' as concept, agent_id, generator_id, plant_id, quantity_kwh,
        available_kwh as kwh, price_cop_kwh, price_usd_mwh, cop_usd, rate_date, rate_load_id, rate_line_number,
        {{ value_in_usd("available_kwh", "price_usd_mwh", "cop_usd") }} as amount_cop
    from availability
    left join day_rates using (date)
    where price_usd_mwh is not null
    union all
    select
        contract_id, ddv_frontier_id, date, 'availability', agent_id, generator_id, plant_id, quantity_kwh,
        available_kwh, price_cop_kwh, null, null, null, null, null, {{ value_of("available_kwh", "price_cop_kwh") }}
    from availability
    where price_cop_kwh is not null
    union all
    select
        contract_id, ddv_frontier_id, date, 'verified', agent_id, generator_id, plant_id, quantity_kwh,
        saved_kwh, price_cop_kwh, null, null, null, null, null, value_cop
    from {{ ref("int_ddv_savings") }}
    where price_cop_kwh is not null
    union all
    select
        contract_id, ddv_frontier_id, date, 'shortfall', agent_id, generator_id, plant_id, quantity_kwh,
        shortfall_kwh, shortfall_price_cop_kwh, null, null, null, null, null, shortfall_cop
    from {{ ref("int_ddv_savings") }}
    where shortfall_price_cop_kwh is not null and shortfall_kwh > 0
)

select *, case when amount_cop is null then 'missing_exchange_rate' end as provisional_reason
from payments
