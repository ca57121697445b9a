with latest as (
    {{ latest_rows("declared_baselines", "ddv_frontier_id, date, day_type") }}
)

select * from latest
where date <= {{ through() }}
