{{ config(materialized="view") }}

select
    {{ month_of("date") }} as month,
    source,
    reason,
    count(*) as frontier_days,
    count(case when hours_out_of_range > 0 then 1 end) as days_out_of_range,
    {{ as_kwh("sum(kwh)") }} as kwh
from {{ ref("fct_readings") }}
group by 1, 2, 3
