with latest as (
    {{ latest_rows("past_tests", "ddv_frontier_id, date") }}
)

select * from latest
where date <= {{ through() }}
