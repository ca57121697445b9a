-- DDV art. 8.4: a premises is the sum of its commercial frontiers, on the days that all of them were measured.
{{ config(materialized="monthly_parquet", meta={"key": "ddv_frontier_id", "date_column": "date"}) }}

with scope as (
    {{ batch_scope("ddv_frontier_id") }}
),

members as (
    select
        members.ddv_frontier_id,
        members.frontier_id,
        scope.from_date,
        count(*) over (partition by members.ddv_frontier_id) as member_count
    from {{ ref("stg_ddv_frontiers") }} as members
    inner join scope on members.ddv_frontier_id = scope.ddv_frontier_id
)

select
    members.ddv_frontier_id,
    readings.date,
    {{ as_kwh("sum(readings.kwh)") }} as kwh,
    {{ each_hour(as_kwh("sum(readings.kwh_HH)") ~ " as kwh_HH") }}
from {{ ref("fct_readings") }} as readings
inner join members on readings.frontier_id = members.frontier_id and readings.date >= members.from_date
where {{ in_batch("readings.date") }} and {{ is_measured("readings.source") }}
group by members.ddv_frontier_id, members.member_count, readings.date
having count(*) = members.member_count
