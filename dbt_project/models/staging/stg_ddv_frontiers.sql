with latest as (
    {{ latest_rows("ddv_frontiers", "ddv_frontier_id", within="frontier_id") }}
)

select * from latest
where registered_on <= {{ through() }}
