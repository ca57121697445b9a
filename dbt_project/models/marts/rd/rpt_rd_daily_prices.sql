-- RD art. 25a and 25b, by day. Mean prices are of the hours that have them; a total needs all its hours.
select
    date,
    count(case when has_prices then 1 end) as hours,
    {{ mean_price("price_without_cop_kwh") }} as price_without_cop_kwh,
    {{ mean_price("price_with_cop_kwh") }} as price_with_cop_kwh,
    cast({{ known_sum("accepted_kwh") }} as decimal(18, 3)) as accepted_kwh,
    cast({{ known_sum("benefit_cop") }} as decimal(20, 2)) as gross_savings_cop,
    cast({{ known_sum("benefit_cop - cost_cop") }} as decimal(20, 2)) as net_savings_cop
from {{ ref("int_rd_hour_results") }}
group by date
having bool_or(has_prices)
