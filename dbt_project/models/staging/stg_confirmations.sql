-- Curve procedure 5.1: only a confirmation filed in time counts, and a late repeat does not undo it.
select
    frontier_id,
    date,
    {{ each_hour("bool_or(hour = HH) as confirmed_HH") }}
from {{ source("raw", "confirmations") }}
where confirmed_on <= least(date + {{ param("confirmation_days", "date") }}, {{ through() }})
group by frontier_id, date
