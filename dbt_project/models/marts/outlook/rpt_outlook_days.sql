-- DDV art. 7, 8 and 17, on the days after `through`.
with days as (
    select * from {{ ref("int_baseline_days") }}
    where date > {{ through() }}
),

-- Whether these days are under a contract depends on a provisional LBC.
undecided as (
    select distinct days.ddv_frontier_id, days.date
    from {{ ref("int_contract_filings") }} as filings
    semi join {{ ref("int_contract_admissions") }} as admissions
        on filings.filing_order = admissions.filing_order and admissions.is_provisional
    inner join days on filings.ddv_frontier_id = days.ddv_frontier_id and days.date between filings.start_date and filings.end_date
)

select
    days.ddv_frontier_id,
    days.date,
    premises.agent_id,
    days.lbc_kwh,
    days.is_provisional or undecided.date is not null as is_provisional,
    days.sanction,
    contracts.contract_id,
    days.day_type,
    days.calculated_on,
    calculations.cause,
    days.computed_lbc_kwh,
    days.registered_lbc_kwh,
    days.is_official,
    days.is_provisional as is_lbc_provisional,
    premises.is_registered and premises.meter_in_use_by is null as can_be_measured,
    parties.agent_id as contract_agent_id,
    contracts.quantity_kwh as contracted_kwh
from days
inner join {{ ref("int_baseline_dates") }} as calculations
    on days.ddv_frontier_id = calculations.ddv_frontier_id and days.calculated_on = calculations.calculated_on
inner join {{ in_outlook(ref("int_premises_periods")) }} as premises
    on days.ddv_frontier_id = premises.ddv_frontier_id and days.date between premises.valid_from and premises.valid_to
left join {{ ref("int_admitted_quantities") }} as contracts
    on days.ddv_frontier_id = contracts.ddv_frontier_id and days.day_type = contracts.day_type
    and days.date between contracts.start_date and contracts.end_date and contracts.end_date > {{ through() }}
left join {{ ref("int_contract_parties") }} as parties
    on contracts.contract_id = parties.contract_id and days.date between parties.valid_from and parties.valid_until
left join undecided on days.ddv_frontier_id = undecided.ddv_frontier_id and days.date = undecided.date
