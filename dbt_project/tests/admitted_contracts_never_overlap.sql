-- DDV art. 7: a frontier is under one contract a day. If any two terms overlap, two neighbours in order of start do.
select ddv_frontier_id, contract_id, start_date
from {{ ref("int_admitted_frontiers") }}
qualify start_date <= lag(end_date) over (partition by ddv_frontier_id order by start_date, contract_id)
