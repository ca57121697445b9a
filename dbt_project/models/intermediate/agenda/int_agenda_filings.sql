-- DDV art. 10.4 and 12, RD art. 6 and 12: the filings to make, or to make again.
{{ config(materialized="ephemeral") }}

with endings as (
    select *, end_date + 1 as next_day from {{ ref("int_admitted_frontiers") }}
),

-- A price is judged against what its agent may not know (RD art. 8, 13). Of a premises that is not the agent's, only
-- what the register has is told, which is enough to reject the filing.
faults as (
    select * from {{ ref("fct_rejection_reasons") }}
    where
        kind != 'backing' and reason not in ('above_reserve', 'out_of_merit')
        and (
            ddv_frontier_id is null or is_own_premises
            or reason in ('frontier_not_registered', 'meter_in_use', 'exports_surplus', 'wrong_agent')
        )
),

-- The premises that each filing lists. A rejection takes the filing from all of them.
listed as (
    select contract_id as id, 0 as stage, ddv_frontier_id, kwh_day from {{ ref("stg_contracts") }}
    union all
    select offer_id, stage, ddv_frontier_id, null from {{ ref("int_rd_offer_frontiers") }}
    where is_outlook
)

select
    'renew_contract' as action,
    endings.ddv_frontier_id,
    'contract' as subject_kind,
    endings.contract_id as subject_id,
    endings.registered_on as arose_on,
    {{ last_minute_of("(endings.next_day - " ~ param("contract_notice_days", "endings.next_day") ~ ")") }} as due_at,
    'CREG 101 019, art. 10.4' as article,
    cast(null as string) as reason,
    parties.agent_id,
    cast(null as string) as generator_id,
    endings.kwh_day as at_stake_kwh
from endings
inner join {{ ref("int_contract_parties") }} as parties
    on endings.contract_id = parties.contract_id and endings.end_date between parties.valid_from and parties.valid_until
anti join {{ ref("int_admitted_frontiers") }} as renewals
    on endings.ddv_frontier_id = renewals.ddv_frontier_id and endings.next_day between renewals.start_date and renewals.end_date
union all
select
    'mend_filing',
    listed.ddv_frontier_id,
    faults.kind,
    faults.id,
    case when faults.kind = 'programme' then faults.date else faults.filed_on end,
    case faults.kind
        when 'contract' then {{ last_minute_of("(faults.start_date - " ~ param("contract_notice_days", "faults.start_date") ~ ")") }}
        when 'programme' then {{ minute_before(hours_before("faults.date", param("programme_notice_hours", "faults.date"))) }}
        else {{ minute_before("faults.closes_at") }}
    end,
    case
        when faults.kind = 'contract' then 'CREG 101 019, art. 10.4'
        when faults.kind = 'programme' then 'CREG 101 019, art. 12'
        when faults.stage = 1 then 'CREG 101 043, art. 6'
        else 'CREG 101 043, art. 12'
    end,
    faults.reason,
    faults.agent_id,
    case when faults.kind = 'programme' then faults.generator_id end,
    case when faults.kind = 'contract' then listed.kwh_day else faults.at_stake_kwh end
from faults
inner join listed on faults.id = listed.id and coalesce(faults.stage, 0) = listed.stage
