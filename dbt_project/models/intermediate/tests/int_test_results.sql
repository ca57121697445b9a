-- DDV art. 16.8b: a test postponed to a later contract has two results, and each counts on its own.
select ddv_frontier_id, date, kind, contract_id, hourly_target_kwh, result, false as is_other_result
from {{ ref("fct_tests") }}
where {{ is_held("result") }}
union all
select ddv_frontier_id, date, kind, contract_id, hourly_target_kwh, other_result as result, true as is_other_result
from {{ ref("fct_tests") }}
where other_result is not null
union all
select ddv_frontier_id, date, 'deemed', contract_id, null, 'failed', false from {{ ref("int_deemed_tests") }}
where date > {{ through() }}
