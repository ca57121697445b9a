{{ config(tags=["earlier"]) }}

with latest as (
    {{ latest_rows("ddv_2010_activations", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
