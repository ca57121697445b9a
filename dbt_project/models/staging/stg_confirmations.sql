-- Curve procedure 5.1: only a confirmation filed in time counts.
with latest as (
    {{ latest_rows("confirmations", "frontier_id, date, hour") }}
)

select
    frontier_id,
    date,
    {{ each_hour("bool_or(hour = HH) as confirmed_HH") }}
from latest
where confirmed_on <= least(date + {{ param("confirmation_days", "date") }}, {{ through() }})
group by frontier_id, date
