{{ config(tags=["earlier"]) }}

with latest as (
    {{ latest_rows("rd_2015_offers", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
