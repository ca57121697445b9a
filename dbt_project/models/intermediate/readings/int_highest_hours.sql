-- Each measured day with an hour above every hour of the frontier's earlier days. There are few of them, and they hold
-- all that a later day needs of the history, so only the rebuilt days are read.
with scope as (
    {{ batch_scope("frontier_id") }}
),

known as (
    select published.frontier_id, published.date, published.kwh
    from {{ source("raw", "published_highest_hours") }} as published
    anti join scope on published.frontier_id = scope.frontier_id and published.date >= scope.from_date
),

days as {{ never_stored() }} (
    select
        readings.frontier_id, readings.date, {{ month_of("readings.date") }} as month,
        greatest({{ each_hour("readings.kwh_HH") }}) as kwh
    from {{ ref("fct_readings") }} as readings
    inner join scope on readings.frontier_id = scope.frontier_id and readings.date >= scope.from_date
    where {{ is_measured("readings.source") }} and readings.date >= (select min(scope.from_date) from scope)
),

months as (
    select frontier_id, month, max(kwh) as kwh from days
    group by frontier_id, month
    union all
    select frontier_id, {{ dawn() }}, max(kwh) from known
    group by frontier_id
),

-- Only the days of these months need sorting.
higher_months as (
    select frontier_id, month, kwh from months
    qualify kwh > coalesce(max(kwh) over (partition by frontier_id order by month rows between unbounded preceding and 1 preceding), 0)
),

candidates as (
    select frontier_id, date, kwh from days
    semi join higher_months using (frontier_id, month)
    union all
    select frontier_id, date, kwh from known
)

select frontier_id, date, kwh from candidates
qualify kwh > coalesce(max(kwh) over (partition by frontier_id order by date rows between unbounded preceding and 1 preceding), 0)
