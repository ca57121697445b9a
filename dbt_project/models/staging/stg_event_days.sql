with latest as (
    {{ latest_rows("event_days", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
