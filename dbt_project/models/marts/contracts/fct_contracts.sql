-- DDV art. 5, 7, 9 and 10: each contract as filed, with its verdict.
with contracts as (
    select
        contract_id,
        generator_id,
        plant_id,
        agent_id,
        registered_on,
        start_date,
        end_date,
        verification,
        cast(count(*) as int) as frontier_count,
        cast(sum(kwh_day) as decimal(18, 3)) as kwh_day,
        max(_load_id) as load_id,
        min(_line) as line_number
    from {{ ref("stg_contracts") }}
    where registered_on <= {{ through() }}
    group by contract_id, generator_id, plant_id, agent_id, registered_on, start_date, end_date, verification
),

warnings as (
    select contract_id, {{ joined("warning", " ", "warning") }} as warnings
    from (select distinct contract_id, warning from {{ ref("fct_contract_warnings") }}) as kinds
    group by contract_id
)

select
    contracts.*,
    case when admissions.reason is null then 'admitted' else 'rejected' end as status,
    admissions.reason,
    warnings.warnings
from contracts
inner join {{ ref("int_contract_admissions") }} as admissions
    on contracts.contract_id = admissions.contract_id and admissions.backed_on is null
left join warnings on contracts.contract_id = warnings.contract_id
