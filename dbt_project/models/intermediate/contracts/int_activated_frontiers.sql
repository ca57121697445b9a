-- DDV art. 13: the frontiers to verify, for each programme in order of an admitted contract.
select
    programmes.contract_id,
    contracts.ddv_frontier_id,
    programmes.date,
    programmes.day_type,
    contracts.verification
from {{ ref("int_programmes") }} as programmes
inner join {{ ref("int_admitted_frontiers") }} as contracts on programmes.contract_id = contracts.contract_id
where programmes.disorder is null and programmes.date >= contracts.start_date
