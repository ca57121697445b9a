with latest as (
    {{ latest_rows("baseline_requests", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
