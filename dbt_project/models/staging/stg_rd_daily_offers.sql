with latest as (
    {{ latest_rows("rd_daily_offers", "offer_id") }}
)

select * from latest
where cast(submitted_at as date) <= {{ through() }}
