-- RD art. 9: a day's shares are its stage 1 payments, to the cent. A day with no demand loaded shares nothing yet.
with entries as (
    select date, payment_cop as unshared_cop from {{ ref("fct_rd_offers") }}
    where stage = 1 and date in (select demand.date from {{ ref("stg_retailer_demand") }} as demand where demand.kwh > 0)
    union all
    select date, -cost_cop as unshared_cop from {{ ref("fct_rd_cost_shares") }}
)

select date, sum(unshared_cop) as unshared_cop
from entries
group by date
having sum(unshared_cop) != 0
