-- Curve procedure 5.2: every report that the format gate turned away, whether or not another stood in for it.
select
    lines.frontier_id,
    lines.date,
    lines._load_id as load_id,
    lines._line as line_number,
    min(lines.reason) as reason,
    count(rollovers.date) > 0 as is_rollover
from {{ source("raw", "format_faults") }} as lines
inner join {{ ref("stg_frontiers") }} as frontiers on lines.frontier_id = frontiers.frontier_id
left join {{ ref("int_rollovers") }} as rollovers
    on lines._load_id = rollovers.load_id and lines._line = rollovers.line_number
    and lines.frontier_id = rollovers.frontier_id and lines.date = rollovers.date
anti join {{ ref("int_rejected_lines") }} as rejected
    on lines._load_id = rejected.load_id and lines._line = rejected.line_number
where lines.date <= {{ through() }}
group by lines.frontier_id, lines.date, lines._load_id, lines._line
