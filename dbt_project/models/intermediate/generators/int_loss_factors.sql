-- Documento 055, 3.5.3: the day's factor. On premises with several, each weighs by its consumption in the baseline's sample.
with members as (
    select
        days.ddv_frontier_id,
        days.date,
        days.calculated_on,
        members.frontier_id,
        {{ scaled("frontiers.loss_factor", 14) }} as factor
    from {{ ref("int_frontier_reductions") }} as days
    inner join {{ ref("dim_member_periods") }} as members
        on days.ddv_frontier_id = members.ddv_frontier_id and days.date between members.valid_from and members.valid_to
    inner join {{ ref("dim_frontier_periods") }} as frontiers
        on members.frontier_id = frontiers.frontier_id and days.date between frontiers.valid_from and frontiers.valid_to
),

mixed as (
    select ddv_frontier_id, calculated_on from members
    group by ddv_frontier_id, calculated_on, date
    having min(factor) != max(factor)
),

sample_days as (
    select ddv_frontier_id, calculated_on, frontier_id, date
    from {{ ref("fct_baseline_samples") }}
    semi join mixed using (ddv_frontier_id, calculated_on)
    inner join {{ ref("int_baseline_members") }} using (ddv_frontier_id, calculated_on)
    where treatment != 'added' and is_still_member and date between valid_from and valid_to
),

weights as (
    select ddv_frontier_id, calculated_on, frontier_id, {{ wh("sum(kwh)") }} as weight
    from {{ ref("fct_readings") }}
    inner join sample_days using (frontier_id, date)
    group by ddv_frontier_id, calculated_on, frontier_id
),

factors as (
    select
        ddv_frontier_id,
        date,
        {{ divide_rounded("sum(factor * weight)", "sum(weight)") }} as weighed,
        {{ divide_rounded("sum(factor)", "count(*)") }} as plain
    from members
    left join weights using (ddv_frontier_id, calculated_on, frontier_id)
    group by ddv_frontier_id, date
)

select ddv_frontier_id, date, {{ unscaled("coalesce(weighed, plain)", 14) }} as loss_factor
from factors
