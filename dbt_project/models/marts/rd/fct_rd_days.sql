-- RD art. 9 and 15: what each day's payments cost, and what was raised to meet them.
with payments as (
    select date, stage, cast(sum(payment_cop) as decimal(20, 2)) as payment_cop from {{ ref("fct_rd_offers") }}
    where status = 'accepted'
    group by date, stage
),

collections as (
    select date, 1 as stage, sum(cost_cop) as collected_cop from {{ ref("fct_rd_cost_shares") }}
    group by date
    union all
    select date, 2 as stage, {{ known_sum("collected_cop") }} as collected_cop from {{ ref("int_rd_hour_results") }}
    group by date
)

select
    date,
    stage,
    payment_cop,
    cast(case when stage = 1 and payment_cop = 0 then 0 else collected_cop end as decimal(20, 2)) as collected_cop,
    cast(case when stage = 1 and payment_cop = 0 then 0 else collected_cop - payment_cop end as decimal(20, 2)) as surplus_cop
from payments
left join collections using (date, stage)
