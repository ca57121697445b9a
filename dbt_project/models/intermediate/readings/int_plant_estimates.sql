-- Curve procedure 6.1: what a plant is taken to have generated on a day with no usable report.
with plants as (
    select * from {{ ref("dim_frontier_periods") }}
    where {{ is_generation("kind") }}
),

schedules as (
    select * from {{ ref("stg_plant_schedules") }}
)

select
    plants.frontier_id,
    days.date,
    {% call for_each_hour() %}
        cast(case
            when plants.kind = 'central_plant' then least(availability.kwh_HH, schedule.kwh_HH)
            else coalesce(schedule.kwh_HH, 0)
        end as decimal(18, 3)) as kwh_HH
    {% endcall %}
from plants
inner join {{ ref("dim_days") }} as days on days.date between plants.valid_from and plants.valid_to
left join schedules as schedule
    on plants.frontier_id = schedule.frontier_id and days.date = schedule.date and schedule.series = 'schedule'
left join schedules as availability
    on plants.frontier_id = availability.frontier_id and days.date = availability.date
    and availability.series = 'availability'
where
    days.date between {{ first_day() }} and {{ through() }}
    -- The lesser of two values is unknown if either is.
    and (plants.kind = 'small_plant' or (schedule.date is not null and availability.date is not null))
