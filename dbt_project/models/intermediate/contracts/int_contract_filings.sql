-- DDV art. 10 and 14.3: each frontier filed with a contract, or later to back it. A backing is a filing of its own.
with contracts as (
    select
        contract_id, registered_on, start_date, end_date, verification,
        {{ common_value("price_cop_kwh") }} as price_cop_kwh
    from {{ ref("stg_contracts") }}
    group by contract_id, registered_on, start_date, end_date, verification
),

filed as (
    select
        contract_id, ddv_frontier_id, cast(null as date) as backed_on, registered_on, start_date, end_date, verification,
        agent_id, kwh_day, kwh_sabado, kwh_domingo, kwh_festivo, price_cop_kwh, _load_id, _line
    from {{ ref("stg_contracts") }}
    union all
    select
        backings.contract_id,
        backings.ddv_frontier_id,
        backings.date,
        greatest(backings.date, contracts.registered_on),
        greatest(backings.date, contracts.start_date),
        contracts.end_date,
        contracts.verification,
        parties.agent_id,
        backings.kwh_day,
        null, null, null,
        coalesce(backings.price_cop_kwh, contracts.price_cop_kwh),
        backings._load_id,
        backings._line
    from {{ ref("stg_contract_backings") }} as backings
    inner join contracts on backings.contract_id = contracts.contract_id
    inner join {{ ref("int_contract_parties") }} as parties
        on backings.contract_id = parties.contract_id and backings.date between parties.valid_from and parties.valid_until
)

select
    filed.*,
    cast(dense_rank() over (
        order by
            filed.registered_on, filed.contract_id, filed.backed_on nulls first,
            case when filed.backed_on is not null then filed.ddv_frontier_id end
    ) as bigint) as filing_order,
    coalesce(filed.agent_id = premises.agent_id, false) as is_by_own_agent
from filed
left join {{ in_outlook(ref("int_premises_periods")) }} as premises
    on filed.ddv_frontier_id = premises.ddv_frontier_id and filed.registered_on between premises.valid_from and premises.valid_to
