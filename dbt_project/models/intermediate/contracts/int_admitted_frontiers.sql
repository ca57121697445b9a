select
    contracts.contract_id,
    contracts.ddv_frontier_id,
    contracts.registered_on,
    contracts.start_date,
    contracts.end_date,
    contracts.verification,
    contracts.kwh_day,
    contracts.price_cop_kwh
from {{ ref("stg_contracts") }} as contracts
inner join {{ ref("int_contract_admissions") }} as admissions on contracts.contract_id = admissions.contract_id
where admissions.reason is null
