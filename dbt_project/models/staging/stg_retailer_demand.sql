with latest as (
    {{ latest_rows("retailer_demand", "agent_id, date") }}
)

select * from latest
where date <= {{ through() }}
