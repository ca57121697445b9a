-- DDV Anexo 1, 2: each computed and registered LBC spread by the shape of its own sample.
with shaped as (
    select
        baselines.ddv_frontier_id,
        baselines.calculated_on,
        baselines.day_type,
        baselines.valid_until,
        baselines.computed_lbc_kwh,
        baselines.registered_lbc_kwh,
        {{ each_hour("shapes.kwh_HH", " +") }} as shape_kwh,
        {{ each_hour("shapes.kwh_HH") }}
    from {{ ref("fct_registered_baselines") }} as baselines
    left join {{ ref("int_sample_shapes") }} as shapes
        on baselines.ddv_frontier_id = shapes.ddv_frontier_id and baselines.calculated_on = shapes.calculated_on
        and baselines.day_type = shapes.day_type
)

select
    shaped.ddv_frontier_id,
    shaped.calculated_on,
    shaped.day_type,
    shaped.valid_until,
    {% call for_each_hour() %}
        {{ hourly_lbc("shaped.computed_lbc_kwh", "shaped.kwh_HH", "shaped.shape_kwh") }} as kwh_HH
    {% endcall %},
    {% call for_each_hour() %}
        {{ hourly_lbc("shaped.registered_lbc_kwh", "shaped.kwh_HH", "shaped.shape_kwh") }} as registered_kwh_HH
    {% endcall %}
from shaped
