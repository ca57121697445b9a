-- DDV Anexo 1, 2: the shape that spreads the LBC over each day with an event.
-- With no curve in a contract, it is that of the baseline's own days.
with declared_shapes as (
    select * from {{ ref("stg_contract_curves") }}
    where curve = 'consumption' and {{ each_hour("kwh_HH", " +") }} > 0
)

select
    days.ddv_frontier_id,
    days.date,
    days.is_verified_by_hour,
    days.lbc_kwh,
    days.computed_lbc_kwh,
    case
        when declared.curve is not null then 'contract'
        when days.lbc_kwh = 0 or {{ each_hour("sample_shapes.kwh_HH", " +") }} > 0 then 'sample'
        else 'flat'
    end as shape_origin,
    {{ each_hour("coalesce(declared.kwh_HH, sample_shapes.kwh_HH) as shape_kwh_HH") }},
    {{ each_hour("sample_shapes.kwh_HH as sample_kwh_HH") }}
from {{ ref("int_hourly_days") }} as days
left join declared_shapes as declared
    on days.contract_id = declared.contract_id and days.ddv_frontier_id = declared.ddv_frontier_id
    and days.day_type = declared.day_type
left join {{ ref("int_sample_shapes") }} as sample_shapes
    on days.ddv_frontier_id = sample_shapes.ddv_frontier_id and days.calculated_on = sample_shapes.calculated_on
    and days.day_type = sample_shapes.day_type
