-- Curve procedure 4.2: an end user's curve, approved by both sides.
with latest as (
    {{ latest_rows("curve_overrides", "frontier_id, month, curve_day_type") }}
)

select
    latest.frontier_id,
    latest.month,
    latest.curve_day_type,
    case
        when latest.requested_on < latest.month + {{ param("override_whole_month_day", "latest.month") }}
            then latest.month
        else latest.requested_on
    end as valid_from,
    {{ each_hour("latest.kwh_HH") }}
from latest
inner join {{ ref("stg_frontiers") }} as frontiers on latest.frontier_id = frontiers.frontier_id
where
    frontiers.kind = 'end_user'
    and latest.importer_approved
    and latest.exporter_approved
    and latest.requested_on <= least(last_day(latest.month), {{ through() }})
