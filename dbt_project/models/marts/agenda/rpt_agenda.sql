-- What each agent must do, and by when. Each action's own model cites its article.
with of_premises as (
    select
        action, ddv_frontier_id, contract_id, arose_on, due_at, article, reason,
        cast(null as decimal(18, 3)) as new_lbc_kwh
    from {{ ref("int_agenda_tests") }}
    union all
    select action, ddv_frontier_id, null, arose_on, due_at, article, reason, lbc_then_kwh
    from {{ ref("int_agenda_baselines") }}
),

-- These fall to whoever represents the premises at the deadline, or by now if that has passed. An agent learns an LBC
-- only once the premises is registered in its name, since until then the readings may be a rival's. Nor is a rival's
-- contract named.
represented as (
    select
        of_premises.*,
        case when parties.contract_id is null then 'premises' else 'contract' end as subject_kind,
        coalesce(parties.contract_id, of_premises.ddv_frontier_id) as subject_id,
        periods.agent_id,
        periods.is_registered,
        in_force.registered_lbc_kwh as lbc_now_kwh,
        case when present.is_registered then of_premises.new_lbc_kwh end as lbc_then_kwh
    from of_premises
    inner join {{ in_outlook(ref("int_premises_periods")) }} as periods
        on of_premises.ddv_frontier_id = periods.ddv_frontier_id
        and greatest(cast(of_premises.due_at as date), {{ through() }}) between periods.valid_from and periods.valid_to
    left join {{ in_outlook(ref("int_premises_periods")) }} as present
        on periods.ddv_frontier_id = present.ddv_frontier_id and periods.agent_id = present.agent_id
        and present.is_registered and {{ through() }} between present.valid_from and present.valid_to
    left join (select distinct contract_id, agent_id from {{ ref("int_contract_parties") }}) as parties
        on of_premises.contract_id = parties.contract_id and periods.agent_id = parties.agent_id
    left join {{ ref("fct_registered_baselines") }} as in_force
        on {{ baseline_in_force("in_force", "present.ddv_frontier_id", through(), "'laboral'") }}
),

items as (
    select
        action, ddv_frontier_id, subject_kind, subject_id, arose_on, due_at, article, reason, agent_id,
        cast(null as string) as generator_id,
        case when contract_id is null then abs(lbc_now_kwh - lbc_then_kwh) else lbc_now_kwh end as at_stake_kwh,
        lbc_now_kwh,
        lbc_then_kwh
    from represented
    where is_registered or contract_id is not null
    union all
    select
        action, ddv_frontier_id, subject_kind, subject_id, arose_on, due_at, article, reason, agent_id, generator_id,
        at_stake_kwh, null, null
    from {{ ref("int_agenda_filings") }}
    union all
    -- DDV art. 14: the plant can end it by generating, and the contract's agent by backing the contract again.
    select
        'end_deduction', deductions.ddv_frontier_id, 'contract', deductions.contract_id, deductions.start_date,
        {{ last_minute_of("(" ~ through() ~ " + 1)") }}, 'CREG 101 019, art. 14', null, parties.agent_id, deductions.generator_id,
        terms.kwh_day, null, null
    from {{ ref("fct_deductions") }} as deductions
    inner join {{ ref("int_admitted_frontiers") }} as terms
        on deductions.contract_id = terms.contract_id and deductions.ddv_frontier_id = terms.ddv_frontier_id
    inner join {{ ref("int_contract_parties") }} as parties
        on deductions.contract_id = parties.contract_id and deductions.start_date between parties.valid_from and parties.valid_until
    where deductions.ended_on is null
),

listed as (
    select * from items
    where action in ('load_official_baseline', 'end_deduction') or {{ is_still_listed("cast(due_at as date)") }}
),

-- What has several reasons is one item, due at the earliest of their deadlines.
soonest as (
    select * from listed
    qualify row_number() over (
        partition by action, ddv_frontier_id, subject_id, arose_on
        order by due_at asc, subject_kind asc, article asc, at_stake_kwh desc, agent_id asc
    ) = 1
),

explained as (
    select action, ddv_frontier_id, subject_id, arose_on, subject_kind, agent_id, {{ joined("reason", " ", "reason") }} as reasons
    from (select distinct action, ddv_frontier_id, subject_id, arose_on, subject_kind, agent_id, reason from listed) as each_reason
    group by action, ddv_frontier_id, subject_id, arose_on, subject_kind, agent_id
)

select
    action,
    ddv_frontier_id,
    subject_id,
    arose_on,
    agent_id,
    soonest.due_at,
    soonest.article,
    cast(soonest.at_stake_kwh as decimal(18, 3)) as at_stake_kwh,
    soonest.generator_id,
    subject_kind,
    explained.reasons,
    cast(soonest.lbc_now_kwh as decimal(18, 3)) as lbc_now_kwh,
    cast(soonest.lbc_then_kwh as decimal(18, 3)) as lbc_then_kwh
from soonest
left join explained using (action, ddv_frontier_id, subject_id, arose_on, subject_kind, agent_id)
