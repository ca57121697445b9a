-- RD art. 15 and 25: what each hour adds to a total. An hour offered with no prices is here too, as unknown.
select
    date,
    hour,
    hours.price_origin is not null as has_prices,
    hours.price_without_cop_kwh,
    hours.price_with_cop_kwh,
    cast(coalesce(hours.accepted_kwh, activations.accepted_kwh) as decimal(18, 3)) as accepted_kwh,
    coalesce(hours.cost_cop, {{ rd_cop("activations.cost") }}) as cost_cop,
    -- An hour with no reduction saves and collects nothing, whatever its prices.
    coalesce(hours.benefit_cop, case when coalesce(hours.accepted_kwh, activations.accepted_kwh) = 0 then 0 end) as benefit_cop,
    case
        when coalesce(hours.accepted_kwh, activations.accepted_kwh) = 0 then 0
        else {{ value_of("hours.spot_purchases_kwh - hours.accepted_kwh", "hours.delta_cop_kwh") }}
    end as collected_cop
from {{ ref("fct_rd_hours") }} as hours
full join {{ ref("int_rd_activations") }} as activations using (date, hour)
