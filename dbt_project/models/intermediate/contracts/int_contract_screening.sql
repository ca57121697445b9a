-- DDV art. 5, 7, 9 and 10: every ground for rejection but overlap.
with checks as (
    select
        contract_id,
        bool_or(quantity_kwh > lbc_kwh) as is_above_baseline,
        count(consumption_warning) + count(disconnection_warning) > 0 as has_bad_curves
    from {{ ref("int_contract_checks") }}
    group by contract_id
),

screened as (
    select
        contracts.contract_id,
        contracts.registered_on,
        case
            {{ premises_rejections("premises", "contracts.registered_on", "contracts.agent_id") }}
            when contracts.end_date >= contracts.start_date + {{ param("contract_max_days", "contracts.registered_on") }}
                then 'term_too_long'
            when contracts.start_date < contracts.registered_on + {{ param("contract_notice_days", "contracts.registered_on") }}
                then 'registered_late'
            when bool_or(checks.is_above_baseline) then 'above_baseline'
            when bool_or(checks.has_bad_curves) and {{ setting("reject_bad_curves") }} then 'bad_curves'
        end as reason
    from {{ ref("stg_contracts") }} as contracts
    left join {{ ref("int_premises") }} as premises on contracts.ddv_frontier_id = premises.ddv_frontier_id
    left join checks on contracts.contract_id = checks.contract_id
    group by contracts.contract_id, contracts.registered_on, contracts.start_date, contracts.end_date
)

select
    contract_id,
    reason,
    cast(row_number() over (order by registered_on, contract_id) as bigint) as filing_order
from screened
