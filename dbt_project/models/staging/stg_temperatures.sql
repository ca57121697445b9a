{{ config(tags=["needs_temperatures"]) }}

with latest as (
    {{ latest_rows("temperatures", "frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
