-- One line of a wide file can hold many frontiers.
select
    load_id,
    line_number,
    min(reason) as reason
from {{ ref("int_line_rejections") }}
group by load_id, line_number
