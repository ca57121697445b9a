with latest as (
    {{ latest_rows("rd_prices", "date, hour") }}
)

select * from latest
where date <= {{ through() }}
