with latest as (
    {{ latest_rows("plant_generation", "plant_id, date, series") }}
)

select * from latest
where date <= {{ through() }}
