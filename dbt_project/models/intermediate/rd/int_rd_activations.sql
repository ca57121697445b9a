-- RD art. 13: the energy and cost of each hour offered. They need no prices, and are unknown until the hour is decided.
select
    date,
    hour,
    count(accepted_kwh) < count(*) as is_undecided,
    sum(merit_kwh) as merit_kwh,
    {{ known_sum("accepted_kwh") }} as accepted_kwh,
    {{ known_sum(rd_cost("price_cop_mwh", "accepted_kwh")) }} as cost
from {{ ref("fct_rd_offer_hours") }}
group by date, hour
