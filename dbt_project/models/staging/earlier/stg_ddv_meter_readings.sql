{{ config(tags=["needs_ddv_2010_activations"]) }}

with latest as (
    {{ latest_rows("ddv_meter_readings", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
