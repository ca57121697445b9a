-- DDV art. 5, 7, 9, 10 and 14.3: every ground for rejection but overlap, each with its figure and its limit.
with terms as (
    select distinct
        filing_order,
        backed_on,
        end_date,
        {{ days_between("start_date", "end_date") }} + 1 as term_days,
        {{ param("contract_max_days", "registered_on") }} as max_days,
        {{ days_between("registered_on", "start_date") }} as notice_days,
        {{ param("contract_notice_days", "registered_on") }} as min_notice_days
    from {{ ref("int_contract_filings") }}
),

of_premises as (
    {{ premises_rejections(ref("int_contract_filings"), "filings.registered_on") }}
),

checks as (
    select * from {{ ref("int_contract_checks") }}
)

select
    filing_order, reason, ddv_frontier_id, cast(null as string) as day_type, cast(null as string) as detail,
    {{ as_kwh("null") }} as figure_value, {{ as_kwh("null") }} as limit_value, cast(null as string) as unit, false as is_provisional
from of_premises
union all
select filing_order, 'outside_term', null, null, null, null, null, null, false from terms
where backed_on > end_date
union all
select filing_order, 'term_too_long', null, null, null, term_days, max_days, 'days', false from terms
where backed_on is null and term_days > max_days
union all
select filing_order, 'registered_late', null, null, null, notice_days, min_notice_days, 'days', false from terms
where backed_on is null and notice_days < min_notice_days
union all
select filing_order, 'above_baseline', ddv_frontier_id, day_type, null, quantity_kwh, lbc_kwh, 'kwh', is_provisional from checks
where quantity_kwh > lbc_kwh
union all
select
    filing_order, 'bad_curves', ddv_frontier_id, day_type, consumption_warning, consumption_curve_kwh, lbc_kwh, 'kwh',
    is_provisional and consumption_curve_kwh is not null
from checks
where consumption_warning is not null and {{ setting("reject_bad_curves") }}
union all
select filing_order, 'bad_curves', ddv_frontier_id, day_type, disconnection_warning, disconnection_curve_kwh, quantity_kwh, 'kwh', false
from checks
where disconnection_warning is not null and {{ setting("reject_bad_curves") }}
