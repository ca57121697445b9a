{{ config(tags=["earlier"]) }}

with filed as (
    {{ versioned_rows("scarcity_prices") }}
),

ruling as (
    select * from filed
    where date <= {{ through() }}
    qualify not {{ is_outranked("date") }}
)

select * from ruling
qualify row_number() over (partition by date order by _load_id desc, _line desc) = 1
