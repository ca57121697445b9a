-- Measured days far above or below most of the four weeks before them, as a wrong unit would cause. They are kept.
-- Only the rebuilt days are judged again.
with scope as (
    {{ batch_scope("frontier_id") }}
),

measured as (
    select readings.frontier_id, readings.date, readings.kwh, scope.from_date
    from {{ ref("fct_readings") }} as readings
    inner join scope on readings.frontier_id = scope.frontier_id and readings.date >= scope.from_date - 28
    where
        {{ is_measured("readings.source") }} and readings.kwh > 0
        and readings.date >= (select min(scope.from_date) - 28 from scope)
),

-- Few frontiers have two days so far apart, and only theirs are compared.
uneven as (
    select frontier_id from measured
    group by frontier_id
    having max(kwh) >= min(kwh) * min({{ param("review_scale_ratio", "date") }})
),

days as (
    select
        *,
        {{ param("review_scale_ratio", "date") }} as ratio,
        min(kwh) over recent as lowest_kwh,
        max(kwh) over recent as highest_kwh
    from measured
    semi join uneven using (frontier_id)
    window recent as (partition by frontier_id order by date rows between 28 preceding and 1 preceding)
)

select days.frontier_id, days.date, days.kwh
from days
inner join days as earlier on days.frontier_id = earlier.frontier_id and earlier.date between days.date - 28 and days.date - 1
where days.date >= days.from_date and (days.kwh >= days.lowest_kwh * days.ratio or days.kwh * days.ratio <= days.highest_kwh)
group by days.frontier_id, days.date, days.kwh
having count(case when greatest(days.kwh, earlier.kwh) >= least(days.kwh, earlier.kwh) * days.ratio then 1 end) * 2 > count(*)
union all
select published.frontier_id, published.date, published.kwh
from {{ source("raw", "published_days_out_of_scale") }} as published
anti join scope on published.frontier_id = scope.frontier_id and published.date >= scope.from_date
