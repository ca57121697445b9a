-- Curve procedure 5.4.
select distinct
    faults.frontier_id,
    days.date
from {{ ref("stg_meter_faults") }} as faults
inner join {{ ref("dim_days") }} as days
    on days.date between faults.start_date and coalesce(faults.end_date, {{ forever() }})
where days.date between {{ first_day() }} and {{ through() }}
