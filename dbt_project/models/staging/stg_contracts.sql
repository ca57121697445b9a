with latest as (
    {{ latest_rows("contracts", "contract_id", within="ddv_frontier_id") }}
)

select * from latest
where registered_on <= {{ through() }}
