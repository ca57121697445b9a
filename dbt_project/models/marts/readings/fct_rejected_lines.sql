select
    files.file,
    rejected.line_number,
    rejected.reason,
    texts.text,
    rejected.load_id
from {{ ref("int_rejected_lines") }} as rejected
inner join {{ ref("dim_files") }} as files on rejected.load_id = files.load_id
left join {{ source("raw", "line_texts") }} as texts
    on rejected.load_id = texts.load_id and rejected.line_number = texts.line_number
