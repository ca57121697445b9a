with latest as (
    {{ latest_rows("contract_assignments", "contract_id, date") }}
)

select * from latest
where date <= {{ through() }}
