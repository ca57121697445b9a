-- RD art. 25a and 25b, by day.
select
    date,
    count(*) as hours,
    {% for price in ["price_without_cop_kwh", "price_with_cop_kwh"] %}
        {{ unscaled(divide_rounded("sum(" ~ scaled(price, 4) ~ ")", "count(" ~ price ~ ")"), 4) }} as {{ price }},
    {% endfor %}
    {{ as_kwh("sum(accepted_kwh)") }} as accepted_kwh,
    {{ as_cop("sum(benefit_cop)") }} as gross_savings_cop,
    {{ as_cop("sum(benefit_cop - cost_cop)") }} as net_savings_cop
from {{ ref("fct_rd_hours") }}
group by date
