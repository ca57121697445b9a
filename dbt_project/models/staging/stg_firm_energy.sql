with latest as (
    {{ latest_rows("firm_energy", "plant_id, date") }}
)

select * from latest
where date <= {{ through() }}
