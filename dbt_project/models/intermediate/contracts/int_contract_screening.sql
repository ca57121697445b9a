-- DDV art. 5, 7, 9, 10 and 14.3: every ground for rejection but overlap, on the register of the filing day.
with checks as (
    select
        filing_order,
        bool_or(quantity_kwh > lbc_kwh) as is_above_baseline,
        count(consumption_warning) + count(disconnection_warning) > 0 as has_bad_curves
    from {{ ref("int_contract_checks") }}
    group by filing_order
)

select
    filings.filing_order,
    filings.contract_id,
    filings.backed_on,
    case
        {{ premises_rejections("premises", "filings.agent_id") }}
        when filings.backed_on > filings.end_date then 'outside_term'
        when
            filings.backed_on is null
            and filings.end_date >= filings.start_date + {{ param("contract_max_days", "filings.registered_on") }}
            then 'term_too_long'
        when
            filings.backed_on is null
            and filings.start_date < filings.registered_on + {{ param("contract_notice_days", "filings.registered_on") }}
            then 'registered_late'
        when bool_or(checks.is_above_baseline) then 'above_baseline'
        when bool_or(checks.has_bad_curves) and {{ setting("reject_bad_curves") }} then 'bad_curves'
    end as reason
from {{ ref("int_contract_filings") }} as filings
left join {{ ref("dim_ddv_frontier_periods") }} as premises
    on filings.ddv_frontier_id = premises.ddv_frontier_id and filings.registered_on between premises.valid_from and premises.valid_to
left join checks on filings.filing_order = checks.filing_order
group by filings.filing_order, filings.contract_id, filings.backed_on, filings.registered_on, filings.start_date, filings.end_date
