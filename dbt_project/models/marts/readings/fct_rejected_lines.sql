with alike as (
    select waiting.load_id, waiting.line_number, min(known.frontier_id) as similar_id
    from {{ ref("int_line_rejections") }} as waiting
    inner join {{ ref("stg_frontiers") }} as known on lower(waiting.frontier_id) = lower(known.frontier_id)
    where waiting.reason = 'unknown_frontier'
    group by waiting.load_id, waiting.line_number
)

select
    files.file,
    rejected.line_number,
    rejected.reason,
    texts.text,
    rejected.load_id,
    alike.similar_id
from {{ ref("int_rejected_lines") }} as rejected
inner join {{ ref("dim_files") }} as files on rejected.load_id = files.load_id
left join alike on rejected.load_id = alike.load_id and rejected.line_number = alike.line_number
left join {{ source("raw", "line_texts") }} as texts
    on rejected.load_id = texts.load_id and rejected.line_number = texts.line_number
