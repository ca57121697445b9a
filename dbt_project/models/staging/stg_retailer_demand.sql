-- A version of the ASIC's speaks for the whole market's day, so a retailer that it leaves out had no demand.
with filed as (
    {{ versioned_rows("retailer_demand") }}
),

ruling as (
    select * from filed
    where date <= {{ through() }}
    qualify not {{ is_outranked("date") }}
)

select * from ruling
qualify row_number() over (partition by agent_id, date order by _load_id desc, _line desc) = 1
