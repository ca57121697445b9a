-- A verdict depends on the line and on its frontier's dates, so only new loads and changed frontiers are judged.

with changed as (
    select id as frontier_id from {{ ref("int_rebuild_scope") }}
    where key_name = 'frontier_id' and from_date <= {{ dawn() }}
),

lines as (
    select _load_id, _line, frontier_id, date, line_problem from {{ source("raw", "readings") }}
    where _load_id > {{ last_published_load() }}
    union all
    select _load_id, _line, frontier_id, date, line_problem from {{ source("raw", "readings") }}
    semi join changed using (frontier_id)
    where _load_id <= {{ last_published_load() }}
),

judged as (
    select
        lines._load_id as load_id,
        lines._line as line_number,
        lines.frontier_id,
        case
            when lines.line_problem is not null then lines.line_problem
            when lines.date > files.loaded_on then 'future_date'
            when frontiers.frontier_id is null then 'unknown_frontier'
            when lines.date not between frontiers.start_date and frontiers.last_date then 'outside_frontier_dates'
        end as reason
    from lines
    inner join {{ ref("dim_files") }} as files on lines._load_id = files.load_id
    left join {{ ref("stg_frontiers") }} as frontiers on lines.frontier_id = frontiers.frontier_id
)

select load_id, line_number, frontier_id, min(reason) as reason
from judged
where reason is not null
group by load_id, line_number, frontier_id
union all
select earlier.load_id, earlier.line_number, earlier.frontier_id, earlier.reason
from {{ source("raw", "published_rejections") }} as earlier
semi join {{ ref("dim_files") }} as files on earlier.load_id = files.load_id and not files.is_withdrawn
anti join changed on earlier.frontier_id = changed.frontier_id
