-- Documento 055, 3.5.3. On premises with several frontiers, each factor weighs by its consumption in the sample.
with members as (
    select
        members.ddv_frontier_id,
        members.frontier_id,
        {{ scaled("frontiers.loss_factor", 14) }} as factor
    from {{ ref("stg_ddv_frontiers") }} as members
    inner join {{ ref("stg_frontiers") }} as frontiers on members.frontier_id = frontiers.frontier_id
),

plain as (
    select
        ddv_frontier_id,
        {{ divide_rounded("sum(factor)", "count(*)") }} as factor,
        min(factor) != max(factor) as is_mixed
    from members
    group by ddv_frontier_id
),

mixed_members as (
    select members.* from members
    inner join plain on members.ddv_frontier_id = plain.ddv_frontier_id
    where plain.is_mixed
),

weighed as (
    select
        samples.ddv_frontier_id,
        samples.calculated_on,
        {{ divide_rounded("sum(mixed_members.factor * " ~ wh("readings.kwh") ~ ")", "sum(" ~ wh("readings.kwh") ~ ")") }} as factor
    from {{ ref("fct_readings") }} as readings
    inner join mixed_members on readings.frontier_id = mixed_members.frontier_id
    inner join {{ ref("fct_baseline_samples") }} as samples
        on mixed_members.ddv_frontier_id = samples.ddv_frontier_id and readings.date = samples.date
    where samples.treatment != 'added'
    group by samples.ddv_frontier_id, samples.calculated_on
)

select
    dates.ddv_frontier_id,
    dates.calculated_on,
    {{ unscaled("coalesce(weighed.factor, plain.factor)", 14) }} as loss_factor
from {{ ref("int_baseline_dates") }} as dates
inner join plain on dates.ddv_frontier_id = plain.ddv_frontier_id
left join weighed on dates.ddv_frontier_id = weighed.ddv_frontier_id and dates.calculated_on = weighed.calculated_on
