{{ config(tags=["needs_bills"]) }}

with latest as (
    {{ latest_rows("bills", "user_id, start_date") }}
)

select
    *,
    {{ days_between("start_date", "end_date") }} + 1 as cycle_days,
    coalesce(start_date <= max(end_date) over (
        partition by user_id order by start_date rows between unbounded preceding and 1 preceding
    ), false)
    or coalesce(end_date >= lead(start_date) over (partition by user_id order by start_date), false) as is_overlapping
from latest
where end_date <= {{ through() }}
