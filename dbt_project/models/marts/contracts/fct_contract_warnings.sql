-- DDV art. 10.3 and 17: what is amiss in a contract without, by default, rejecting it.
select contract_id, ddv_frontier_id, day_type, consumption_warning as warning from {{ ref("int_contract_checks") }}
where consumption_warning is not null and backed_on is null and registered_on <= {{ through() }}
union all
select contract_id, ddv_frontier_id, day_type, disconnection_warning as warning from {{ ref("int_contract_checks") }}
where disconnection_warning is not null and backed_on is null and registered_on <= {{ through() }}
union all
select distinct
    contracts.contract_id,
    contracts.ddv_frontier_id,
    cast(null as string) as day_type,
    'under_sanction' as warning
from {{ ref("stg_contracts") }} as contracts
inner join {{ ref("fct_sanctions") }} as sanctions
    on contracts.ddv_frontier_id = sanctions.ddv_frontier_id
    and contracts.registered_on between sanctions.start_date and coalesce(sanctions.end_date, {{ forever() }})
where contracts.registered_on <= {{ through() }}
