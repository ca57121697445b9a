{{ config(tags=["needs_bills"]) }}

with latest as (
    {{ latest_rows("bills", "user_id, start_date") }}
)

select * from latest
where end_date <= {{ through() }}
