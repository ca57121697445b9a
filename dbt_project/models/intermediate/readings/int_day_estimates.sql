-- The estimates that belong to one day, and go before the month's curve.
select
    overrides.frontier_id,
    days.date,
    'override' as origin,
    {{ each_hour("overrides.kwh_HH") }}
from {{ ref("stg_curve_overrides") }} as overrides
inner join {{ ref("dim_days") }} as days
    on overrides.month = days.month and overrides.curve_day_type = days.curve_day_type
inner join {{ ref("dim_frontier_periods") }} as frontiers
    on overrides.frontier_id = frontiers.frontier_id and days.date between frontiers.valid_from and frontiers.valid_to
where days.date between overrides.valid_from and overrides.valid_to and frontiers.kind = 'end_user'
union all
select
    frontier_id,
    date,
    'schedule' as origin,
    {{ each_hour("kwh_HH") }}
from {{ ref("int_plant_estimates") }}
union all
select
    frontier_id,
    date,
    'last_weekday' as origin,
    {{ each_hour("kwh_HH") }}
from {{ ref("int_retailer_estimates") }}
