-- DDV art. 14.3.
select
    filings.contract_id,
    filings.backed_on as date,
    filings.ddv_frontier_id,
    filings.agent_id,
    filings.kwh_day,
    filings.price_cop_kwh,
    case when admissions.reason is null then 'admitted' else 'rejected' end as status,
    admissions.reason,
    filings._load_id as load_id,
    filings._line as line_number
from {{ ref("int_contract_filings") }} as filings
inner join {{ ref("int_contract_admissions") }} as admissions on filings.filing_order = admissions.filing_order
where filings.backed_on is not null and filings.registered_on <= {{ through() }}
