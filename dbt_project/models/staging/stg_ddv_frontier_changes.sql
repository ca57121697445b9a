with latest as (
    {{ latest_rows("ddv_frontier_changes", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
