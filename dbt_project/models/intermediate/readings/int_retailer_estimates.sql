-- Curve procedure 6.4 and 6.5: the last measured day of the same weekday, keeping the submarket's load.
with retailers as (
    select * from {{ ref("dim_frontier_periods") }}
    where kind in ('between_retailers', 'retailer_stn')
),

plants as (
    select plants.* from {{ ref("dim_frontier_periods") }} as plants
    semi join retailers on plants.upstream_frontier_id = retailers.frontier_id
    where {{ is_generation("plants.kind") }}
),

reports as (
    select reports.* from {{ ref("fct_reports") }} as reports
    semi join (select frontier_id from retailers union all select frontier_id from plants) as wanted
        on reports.frontier_id = wanted.frontier_id
    where reports.reason is null
),

days as (
    select * from {{ ref("dim_days") }}
    where date between {{ first_day() }} and {{ through() }}
),

models as (
    select
        periods.frontier_id,
        days.date,
        periods.kind in ('between_retailers', 'retailer_stn') as is_retailers,
        max(reports.date) over (partition by periods.frontier_id, days.weekday order by days.date) as model_date
    from {{ ref("dim_frontier_periods") }} as periods
    semi join retailers on periods.frontier_id = retailers.frontier_id
    inner join days on days.date between periods.valid_from and periods.valid_to
    left join reports on periods.frontier_id = reports.frontier_id and days.date = reports.date
),

generation as (
    select
        plants.upstream_frontier_id as frontier_id,
        days.date,
        bool_and(reports.date is not null or estimates.date is not null) as is_known,
        {{ each_hour("sum(coalesce(reports.kwh_HH, estimates.kwh_HH)) as kwh_HH") }}
    from plants
    inner join days on days.date between plants.valid_from and plants.valid_to
    left join reports on plants.frontier_id = reports.frontier_id and days.date = reports.date
    left join {{ ref("int_plant_estimates") }} as estimates
        on plants.frontier_id = estimates.frontier_id and days.date = estimates.date
    group by plants.upstream_frontier_id, days.date
)

select
    models.frontier_id,
    models.date,
    {% call for_each_hour() %}
        cast(greatest(reports.kwh_HH + coalesce(model_day.kwh_HH, 0) - coalesce(today.kwh_HH, 0), 0) as decimal(18, 3)) as kwh_HH
    {% endcall %}
from models
inner join reports on models.frontier_id = reports.frontier_id and models.model_date = reports.date
left join generation as model_day on models.frontier_id = model_day.frontier_id and models.model_date = model_day.date
left join generation as today on models.frontier_id = today.frontier_id and models.date = today.date
where
    models.is_retailers and models.model_date < models.date
    and coalesce(model_day.is_known, true) and coalesce(today.is_known, true)
