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
),

spread as (
    select
        shaped.*,
        {% call for_each_hour() %}
            {{ hourly_lbc("shaped.computed_lbc_kwh", "shaped.kwh_HH", "shaped.shape_kwh") }} as computed_kwh_HH
        {% endcall %}
    from shaped
)

select
    spread.ddv_frontier_id,
    spread.calculated_on,
    spread.day_type,
    spread.valid_until,
    {{ each_hour("spread.computed_kwh_HH as kwh_HH") }},
    {% call for_each_hour() %}
        case
            when spread.registered_lbc_kwh = spread.computed_lbc_kwh then spread.computed_kwh_HH
            else {{ hourly_lbc("spread.registered_lbc_kwh", "spread.kwh_HH", "spread.shape_kwh") }}
        end as registered_kwh_HH
    {% endcall %}
from spread
