with judged as (
    select
        lines._load_id as load_id,
        lines._line as line_number,
        {{ line_rejection("lines", "frontiers", "files") }} as reason
    from {{ source("raw", "readings") }} as lines
    inner join {{ ref("dim_files") }} as files on lines._load_id = files.load_id
    left join {{ ref("stg_frontiers") }} as frontiers on lines.frontier_id = frontiers.frontier_id
)

select
    load_id,
    line_number,
    min(reason) as reason
from judged
where reason is not null
group by load_id, line_number
