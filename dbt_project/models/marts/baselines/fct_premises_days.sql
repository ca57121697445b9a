-- DDV art. 8.4: a premises is the sum of that day's members, if all were measured and none serves another premises.
{{ config(materialized="monthly_parquet", meta={"key": "ddv_frontier_id", "date_column": "date"}) }}

with scope as (
    {{ batch_scope("ddv_frontier_id") }}
),

members as (
    select
        periods.ddv_frontier_id,
        members.frontier_id,
        greatest(periods.valid_from, scope.from_date) as valid_from,
        periods.valid_to,
        periods.member_count
    from {{ ref("dim_ddv_frontier_periods") }} as periods
    inner join scope on periods.ddv_frontier_id = scope.ddv_frontier_id
    inner join {{ ref("dim_member_periods") }} as members
        on periods.ddv_frontier_id = members.ddv_frontier_id and periods.valid_from between members.valid_from and members.valid_to
    where periods.meter_in_use_by is null
)

select
    members.ddv_frontier_id,
    readings.date,
    cast(sum(readings.kwh) as decimal(18, 3)) as kwh,
    {% call for_each_hour() %}
        cast(sum(readings.kwh_HH) as decimal(18, 3)) as kwh_HH
    {% endcall %}
from {{ ref("fct_readings") }} as readings
inner join members on readings.frontier_id = members.frontier_id and readings.date between members.valid_from and members.valid_to
where {{ in_batch("readings.date") }} and {{ is_measured("readings.source") }}
group by members.ddv_frontier_id, members.member_count, readings.date
having count(*) = members.member_count
