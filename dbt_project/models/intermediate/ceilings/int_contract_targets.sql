-- DDV art. 16.3 and 16.10: what a test or a programme asks of each premises.
with filed_tests as (
    select ddv_frontier_id, date, kind, contract_id, start_hour, hours, target_kwh, declared_result, date as filed_on
    from {{ ref("int_first_tests") }}
    where kind = 'first'
    union all
    select ddv_frontier_id, date, 'second', contract_id, start_hour, hours, target_kwh, declared_result, requested_on
    from {{ ref("int_second_tests") }}
),

-- Art. 16.6b lets a second test follow the first on one day. It is then the one that is still to be met.
tests as (
    select * from filed_tests
    where target_kwh > 0
    qualify row_number() over (partition by ddv_frontier_id, date order by kind desc, filed_on desc) = 1
),

activated as (
    select
        frontiers.contract_id,
        frontiers.ddv_frontier_id,
        frontiers.date,
        frontiers.verification,
        days.sanction,
        {{ as_kwh("coalesce(tests.target_kwh, 0)") }} as test_kwh,
        {{ each_hour("case when filed.mwh_HH > 0 then " ~ hour_bit("HH") ~ " else 0 end", " +") }} as hour_bits,
        {{ wh("programmes.programmed_kwh") }} as programmed_wh,
        case when days.sanction is null then {{ wh("quantities.quantity_kwh") }} else 0 end as quantity_wh
    from {{ ref("int_activated_frontiers") }} as frontiers
    inner join {{ ref("int_programmes") }} as programmes
        on frontiers.contract_id = programmes.contract_id and frontiers.date = programmes.date
    inner join {{ ref("stg_activations") }} as filed on frontiers.contract_id = filed.contract_id and frontiers.date = filed.date
    inner join {{ ref("int_admitted_quantities") }} as quantities
        on frontiers.contract_id = quantities.contract_id and frontiers.ddv_frontier_id = quantities.ddv_frontier_id
        and frontiers.day_type = quantities.day_type
    inner join {{ ref("int_baseline_days") }} as days
        on frontiers.ddv_frontier_id = days.ddv_frontier_id and frontiers.date = days.date
    left join {{ ref("int_first_tests") }} as tests
        on frontiers.ddv_frontier_id = tests.ddv_frontier_id and frontiers.date = tests.date and tests.kind = 'activation'
),

parts as (
    {{ apportion("activated", "programmed_wh", "quantity_wh", partition="contract_id, date", tie="ddv_frontier_id") }}
),

targets as (
    select
        ddv_frontier_id,
        date,
        'test' as event,
        kind || '_test' as basis,
        contract_id,
        'hourly' as verification,
        {{ hour_bit("start_hour + hours") }} - {{ hour_bit("start_hour") }} as hour_bits,
        target_kwh,
        {{ declaration_deadline() }} as declare_by,
        declared_result
    from tests
    union all
    select
        ddv_frontier_id,
        date,
        'activation',
        case when sanction is not null then 'sanction' when test_kwh > {{ kwh("share") }} then 'test_target' else 'programme' end,
        contract_id,
        verification,
        hour_bits,
        greatest(test_kwh, {{ kwh("share") }}),
        null,
        null
    from parts
),

-- Art. 14.3: whether a backing is admitted moves every part of a programme.
undecided as (
    select filings.contract_id, min(filings.start_date) as start_date
    from {{ ref("int_contract_filings") }} as filings
    inner join {{ ref("int_contract_admissions") }} as admissions on filings.filing_order = admissions.filing_order
    where admissions.is_provisional
    group by filings.contract_id
)

select
    targets.*,
    parties.agent_id as payee_id,
    contracts.is_provisional or (targets.event = 'activation' and coalesce(targets.date >= undecided.start_date, false))
        as is_provisional
from targets
left join undecided on targets.contract_id = undecided.contract_id
inner join {{ ref("int_admitted_frontiers") }} as contracts
    on targets.contract_id = contracts.contract_id and targets.ddv_frontier_id = contracts.ddv_frontier_id
inner join {{ ref("int_contract_parties") }} as parties
    on targets.contract_id = parties.contract_id and targets.date between parties.valid_from and parties.valid_until
where targets.target_kwh > 0
