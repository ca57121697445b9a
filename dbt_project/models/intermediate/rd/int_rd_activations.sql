-- RD art. 13: the energy and cost of each hour that is decided, whether or not its prices are known.
select
    date,
    hour,
    sum(merit_kwh) as merit_kwh,
    sum(accepted_kwh) as accepted_kwh,
    sum({{ rd_cost("price_cop_mwh", "accepted_kwh") }}) as cost
from {{ ref("fct_rd_offer_hours") }}
where accepted_kwh is not null
group by date, hour
