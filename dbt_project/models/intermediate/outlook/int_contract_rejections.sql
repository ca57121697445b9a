-- DDV art. 7, 10, 12 and 14.3: every reason of each contract or backing that is rejected, and of each void programme.
{{ config(materialized="ephemeral") }}

with frontiers as (
    select filings.*, admissions.reason, admissions.is_provisional
    from {{ ref("int_contract_filings") }} as filings
    inner join {{ ref("int_contract_admissions") }} as admissions on filings.filing_order = admissions.filing_order
),

filings as (
    select
        filing_order, contract_id, backed_on, registered_on, start_date, end_date, agent_id, reason, is_provisional,
        max(case when backed_on is not null then ddv_frontier_id end) as backing_frontier_id,
        sum(kwh_day) as kwh_day,
        max(_load_id) as load_id,
        min(_line) as line_number
    from frontiers
    group by filing_order, contract_id, backed_on, registered_on, start_date, end_date, agent_id, reason, is_provisional
),

-- Another agent's contract is never named.
clashes as (
    select
        own.filing_order,
        own.ddv_frontier_id,
        bool_and(rivals.is_provisional) as is_provisional,
        max_by(rivals.contract_id, case when rivals.agent_id = own.agent_id then rivals.end_date end) as other_id,
        max(case when rivals.agent_id = own.agent_id then rivals.end_date end) as other_end_date
    from frontiers as own
    inner join frontiers as rivals
        on own.ddv_frontier_id = rivals.ddv_frontier_id and own.filing_order > rivals.filing_order
        and greatest(own.start_date, rivals.start_date) <= least(own.end_date, rivals.end_date)
    where own.reason is not null and rivals.reason is null
    group by own.filing_order, own.ddv_frontier_id
),

grounds as (
    select
        filing_order, reason, ddv_frontier_id, day_type, detail, figure_value, limit_value, unit, is_provisional,
        cast(null as string) as other_id, cast(null as date) as other_end_date
    from {{ ref("int_contract_screening") }}
    union all
    select filing_order, 'overlap', ddv_frontier_id, null, null, null, null, null, is_provisional, other_id, other_end_date from clashes
    union all
    select filing_order, reason, null, null, null, null, null, null, is_provisional, null, null from filings
    where reason = 'contract_rejected'
),

programmes as (
    select
        programmes.*, reasons.reason, contracts.registered_on, contracts.start_date, contracts.end_date,
        reasons.reason = 'contract_rejected' and contracts.is_provisional as is_provisional,
        reasons.reason = 'above_contract' as has_figures
    from {{ ref("int_programmes") }} as programmes
    inner join filings as contracts on programmes.contract_id = contracts.contract_id and contracts.backed_on is null
    cross join (values ('contract_rejected'), ('outside_term'), ('above_contract')) as reasons (reason)
    where case reasons.reason
        when 'contract_rejected' then contracts.reason is not null
        when 'outside_term' then programmes.is_outside_term
        when 'above_contract' then programmes.is_above_contract
    end
)

select
    case when filings.backed_on is null then 'contract' else 'backing' end as kind,
    filings.contract_id as id,
    coalesce(filings.backed_on, filings.registered_on) as date,
    grounds.reason,
    coalesce(grounds.ddv_frontier_id, filings.backing_frontier_id) as ddv_frontier_id,
    grounds.day_type, grounds.detail, grounds.figure_value, grounds.limit_value, grounds.unit, grounds.is_provisional,
    filings.agent_id, parties.generator_id, cast(null as int) as stage,
    filings.registered_on as filed_on, filings.start_date, filings.end_date,
    cast(null as timestamp) as submitted_at, cast(null as timestamp) as closes_at,
    filings.kwh_day as at_stake_kwh, grounds.other_id, grounds.other_end_date, filings.load_id, filings.line_number,
    greatest(filings.registered_on, filings.end_date) > {{ through() }} as is_ahead
from filings
inner join grounds on filings.filing_order = grounds.filing_order
inner join {{ ref("int_contract_parties") }} as parties
    on filings.contract_id = parties.contract_id and filings.registered_on between parties.valid_from and parties.valid_until
union all
select
    'programme', programmes.contract_id, programmes.date, programmes.reason, null,
    case when programmes.has_figures then programmes.day_type end,
    null,
    case when programmes.has_figures then programmes.programmed_kwh end,
    case when programmes.has_figures then programmes.contracted_kwh end,
    case when programmes.has_figures then 'kwh' end,
    programmes.is_provisional, parties.agent_id, parties.generator_id, null,
    null, programmes.start_date, programmes.end_date, null, null,
    programmes.programmed_kwh, null, null, programmes.load_id, programmes.line_number,
    greatest(programmes.date, programmes.registered_on) > {{ through() }}
from programmes
inner join {{ ref("int_contract_parties") }} as parties
    on programmes.contract_id = parties.contract_id and programmes.date between parties.valid_from and parties.valid_until
