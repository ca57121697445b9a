-- A backing frontier is here from its own date, like any other.
select
    filings.contract_id,
    filings.ddv_frontier_id,
    filings.filing_order,
    filings.backed_on,
    filings.registered_on,
    filings.start_date,
    filings.end_date,
    filings.verification,
    filings.kwh_day,
    filings.price_cop_kwh,
    admissions.is_provisional
from {{ ref("int_contract_filings") }} as filings
inner join {{ ref("int_contract_admissions") }} as admissions on filings.filing_order = admissions.filing_order
where admissions.reason is null
