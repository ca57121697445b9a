{{ config(materialized="view") }}

select
    days.month,
    source,
    reason,
    count(*) as frontier_days,
    count(case when hours_out_of_range > 0 then 1 end) as days_out_of_range,
    cast(sum(kwh) as decimal(18, 3)) as kwh
from {{ published_ref("fct_readings") }}
-- Through the calendar, a filter on the month skips the other months' files.
inner join {{ published_ref("dim_days") }} as days using (date)
group by 1, 2, 3
