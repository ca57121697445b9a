with latest as (
    {{ latest_rows("frontier_changes", "frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
