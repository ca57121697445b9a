-- DDV Anexo 1, 2: the shape of a baseline's own days. Only those that are needed and not yet known are added up.
{% set sample = "ddv_frontier_id, calculated_on, day_type" %}

with needed as (
    select distinct {{ sample }} from {{ ref("int_hourly_days") }}
),

known as (
    select * from ({{ still_valid(source("raw", "published_sample_shapes")) }}) as valid
    semi join needed using ({{ sample }})
),

missing as (
    select * from needed
    anti join known using ({{ sample }})
),

samples as (
    select * from {{ ref("fct_baseline_samples") }}
    semi join missing using ({{ sample }})
    where treatment in ('kept', 'added')
)

select
    samples.ddv_frontier_id,
    samples.calculated_on,
    samples.day_type,
    {{ each_hour(as_kwh("sum(premises.kwh_HH)") ~ " as kwh_HH") }}
from samples
inner join {{ ref("fct_premises_days") }} as premises
    on samples.ddv_frontier_id = premises.ddv_frontier_id and samples.date = premises.date
group by samples.ddv_frontier_id, samples.calculated_on, samples.day_type
union all
select * from known
