-- RD art. 13: the energy and cost of each hour with a valid offer, whether or not its prices are known.
select
    date,
    hour,
    {{ known_sum("merit_kwh") }} as merit_kwh,
    {{ known_sum("accepted_kwh") }} as accepted_kwh,
    {{ known_sum(rd_cost("price_cop_mwh", "accepted_kwh")) }} as cost
from {{ ref("fct_rd_offer_hours") }}
group by date, hour
