-- Curve procedure 4.2: an end user's latest approved curve for each month and type of day.
select
    overrides.frontier_id,
    overrides.month,
    overrides.curve_day_type,
    overrides.valid_from,
    {{ each_hour("overrides.kwh_HH") }}
from {{ ref("stg_curve_overrides") }} as overrides
semi join {{ ref("dim_frontier_periods") }} as frontiers
    on overrides.frontier_id = frontiers.frontier_id and frontiers.kind = 'end_user'
    and overrides.valid_from <= frontiers.valid_to and overrides.valid_to >= frontiers.valid_from
where overrides.month <= {{ through() }} and overrides.valid_to = last_day(overrides.month)
