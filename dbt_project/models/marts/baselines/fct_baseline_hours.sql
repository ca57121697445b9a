-- DDV Anexo 1, 2 and Anexo 2, 2.
with days as (
    select
        shapes.ddv_frontier_id,
        shapes.date,
        shapes.shape_origin,
        {{ wh("shapes.lbc_kwh") }} as day_wh,
        {{ wh(each_hour("shapes.shape_kwh_HH", " +")) }} as shape_wh,
        {{ each_hour("shapes.shape_kwh_HH, premises.kwh_HH as measured_kwh_HH") }}
    from {{ ref("int_hourly_shapes") }} as shapes
    left join {{ ref("fct_premises_days") }} as premises
        on shapes.ddv_frontier_id = premises.ddv_frontier_id and shapes.date = premises.date
),

hours as (
    {{ by_hour("days", "ddv_frontier_id, date, shape_origin, day_wh, shape_wh", ["shape_kwh", "measured_kwh"]) }}
),

spread as (
    select
        *,
        -- Only an LBC of 0 has no shape.
        {{ kwh("case when day_wh = 0 then 0 else " ~ divide_rounded(wide("day_wh") ~ " * " ~ wh("shape_kwh"), "shape_wh") ~ " end") }}
            as computed_lbc_kwh
    from hours
)

select
    ddv_frontier_id,
    date,
    hour,
    shape_origin,
    computed_lbc_kwh,
    measured_kwh,
    {{ reduction("computed_lbc_kwh", "measured_kwh") }} as reduction_kwh
from spread
