-- Curve procedure 5.2: every report that the format gate turned away, whether or not another stood in for it.
-- A register that has run out of digits falls once, from near a power of ten to near 0.
with rollovers as (
    select _load_id, _line, frontier_id, date from {{ source("raw", "readings") }}
    where
        negative_hours = 1 and closing_micro < opening_micro
        and (opening_micro - closing_micro) / 0.8 >= power(10, length(cast(opening_micro as string)))
)

select
    lines.frontier_id,
    lines.date,
    lines._load_id as load_id,
    lines._line as line_number,
    min(lines.reason) as reason,
    count(rollovers.date) > 0 as is_rollover
from {{ source("raw", "format_faults") }} as lines
inner join {{ ref("stg_frontiers") }} as frontiers on lines.frontier_id = frontiers.frontier_id
left join rollovers
    on lines._load_id = rollovers._load_id and lines._line = rollovers._line
    and lines.frontier_id = rollovers.frontier_id and lines.date = rollovers.date
anti join {{ ref("int_rejected_lines") }} as rejected
    on lines._load_id = rejected.load_id and lines._line = rejected.line_number
where lines.date <= {{ through() }}
group by lines.frontier_id, lines.date, lines._load_id, lines._line
