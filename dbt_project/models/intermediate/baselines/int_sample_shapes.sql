-- DDV Anexo 1, 2: the shape of a baseline's own days. Only those that are not yet known are added up.

-- A calculation ahead is made again in every run, so it gets a shape only if an event or a filing rests on it.
with used_ahead as (
    select ddv_frontier_id, calculated_on from {{ ref("int_hourly_days") }}
    union
    select ddv_frontier_id, calculated_on from {{ ref("int_contract_checks") }}
),

needed as (
    select baselines.ddv_frontier_id, baselines.calculated_on, baselines.day_type
    from {{ ref("int_baselines") }} as baselines
    left join used_ahead on baselines.ddv_frontier_id = used_ahead.ddv_frontier_id and baselines.calculated_on = used_ahead.calculated_on
    where baselines.calculated_on <= {{ through() }} or used_ahead.calculated_on is not null
),

known as (
    select * from ({{ still_valid(source("raw", "published_sample_shapes")) }}) as valid
    semi join needed using (ddv_frontier_id, calculated_on, day_type)
),

missing as (
    select * from needed
    anti join known using (ddv_frontier_id, calculated_on, day_type)
),

samples as (
    select ddv_frontier_id, calculated_on, day_type, date, frontier_id
    from {{ all_samples() }} as sample_days
    semi join missing using (ddv_frontier_id, calculated_on, day_type)
    inner join {{ ref("int_baseline_members") }} using (ddv_frontier_id, calculated_on)
    where treatment in ('kept', 'added') and is_still_member and date between valid_from and valid_to
)

select
    samples.ddv_frontier_id,
    samples.calculated_on,
    samples.day_type,
    {% call for_each_hour() %}
        cast(sum(readings.kwh_HH) as decimal(18, 3)) as kwh_HH
    {% endcall %}
from {{ ref("fct_readings") }} as readings
inner join samples on readings.frontier_id = samples.frontier_id and readings.date = samples.date
group by samples.ddv_frontier_id, samples.calculated_on, samples.day_type
union all
select * from known
