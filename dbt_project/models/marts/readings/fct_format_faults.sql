-- Curve procedure 5.2: every report that the format gate turned away, whether or not another stood in for it.
with faults as (
    select frontier_id, date, _load_id as load_id, _line as line_number, reason, true as is_the_gates
    from {{ source("raw", "format_faults") }}
    {% if has_intervals() %}
    union all
    -- The gate sees one file at a time. A day that is badly formed once it is joined is listed under its latest part.
    select frontier_id, date, load_id, line_number, outcome, false
    from ({{ described_parts(ref("fct_reports")) }}) as parts
    where outcome in ('value_count', 'non_numeric', 'negative_energy')
    qualify row_number() over (partition by frontier_id, date, meter order by load_id desc, line_number desc) = 1
    {% endif %}
)

select
    lines.frontier_id,
    lines.date,
    lines.load_id,
    lines.line_number,
    coalesce(min(case when lines.is_the_gates then lines.reason end), min(lines.reason)) as reason,
    count(rollovers.date) > 0 as is_rollover
from faults as lines
inner join {{ ref("stg_frontiers") }} as frontiers on lines.frontier_id = frontiers.frontier_id
left join {{ ref("int_rollovers") }} as rollovers
    on lines.load_id = rollovers.load_id and lines.line_number = rollovers.line_number
    and lines.frontier_id = rollovers.frontier_id and lines.date = rollovers.date
anti join {{ ref("int_rejected_lines") }} as rejected
    on lines.load_id = rejected.load_id and lines.line_number = rejected.line_number
where lines.date <= {{ through() }}
group by lines.frontier_id, lines.date, lines.load_id, lines.line_number
