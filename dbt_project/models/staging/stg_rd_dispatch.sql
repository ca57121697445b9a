with latest as (
    {{ latest_rows("rd_dispatch", "offer_id, date") }}
)

select * from latest
where date <= {{ through() }}
