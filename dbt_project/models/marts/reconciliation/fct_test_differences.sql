-- DDV art. 16: each result that the ASIC gave a test, beside our own grade of it on the registered LBC.
select
    official.ddv_frontier_id,
    official.date,
    official.kind,
    premises.agent_id,
    ours.contract_id,
    official.result as official_result,
    ours.computed_result,
    ours.target_kwh,
    ours.verified_kwh,
    case
        when not coalesce({{ is_held("ours.computed_result") }}, false) then 'not_ours'
        when ours.computed_result = official.result then 'agrees'
        when ours.computed_reason is not null then ours.computed_reason
        -- On a sanction's LBC of 0 no test can pass.
        when days.sanction is not null and official.result = 'failed' then 'sanctioned'
        else 'unexplained'
    end as cause,
    official.version,
    official.file,
    official.line_number
from {{ ref("stg_official_tests") }} as official
left join {{ ref("fct_tests") }} as ours
    on official.ddv_frontier_id = ours.ddv_frontier_id and official.date = ours.date and official.kind = ours.kind
left join {{ ref("fct_baseline_days") }} as days on official.ddv_frontier_id = days.ddv_frontier_id and official.date = days.date
left join {{ ref("dim_ddv_frontier_periods") }} as premises
    on official.ddv_frontier_id = premises.ddv_frontier_id and official.date between premises.valid_from and premises.valid_to
