-- Curve procedure 4.2: curves approved by both sides. Each holds from its own day until the next.
with approved as (
    select
        *,
        case
            when requested_on < month + {{ param("override_whole_month_day", "month") }} then month
            else requested_on
        end as valid_from
    from {{ source("raw", "curve_overrides") }}
    where importer_approved and exporter_approved and requested_on <= least(last_day(month), {{ through() }})
    qualify row_number() over (
        partition by frontier_id, month, curve_day_type, valid_from order by requested_on desc, _load_id desc
    ) = 1
)

select
    frontier_id,
    month,
    curve_day_type,
    valid_from,
    coalesce(
        (lead(valid_from) over (partition by frontier_id, month, curve_day_type order by valid_from)) - 1, last_day(month)
    ) as valid_to,
    {{ each_hour("kwh_HH") }}
from approved
