-- DDV Anexo 1, 2 and Anexo 2, 2.
with days as (
    select
        shapes.ddv_frontier_id,
        shapes.date,
        shapes.shape_origin,
        shapes.lbc_kwh,
        shapes.computed_lbc_kwh as computed_day_kwh,
        {{ each_hour("shapes.shape_kwh_HH", " +") }} as shape_day_kwh,
        {{ each_hour("shapes.shape_kwh_HH, premises.kwh_HH as measured_kwh_HH") }}
    from {{ ref("int_hourly_shapes") }} as shapes
    left join {{ ref("fct_premises_days") }} as premises
        on shapes.ddv_frontier_id = premises.ddv_frontier_id and shapes.date = premises.date
    where shapes.is_verified_by_hour
),

hours as (
    {{ by_hour("days", "ddv_frontier_id, date, shape_origin, lbc_kwh, computed_day_kwh, shape_day_kwh", ["shape_kwh", "measured_kwh"]) }}
),

spread as (
    select
        *,
        {{ hourly_lbc("computed_day_kwh", "shape_kwh", "shape_day_kwh") }} as computed_lbc_kwh,
        {{ hourly_lbc("lbc_kwh", "shape_kwh", "shape_day_kwh") }} as registered_lbc_kwh
    from hours
)

select
    ddv_frontier_id,
    date,
    hour,
    shape_origin,
    computed_lbc_kwh,
    measured_kwh,
    {{ reduction("registered_lbc_kwh", "measured_kwh") }} as reduction_kwh,
    registered_lbc_kwh
from spread
