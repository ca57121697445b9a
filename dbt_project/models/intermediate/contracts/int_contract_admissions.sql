-- DDV art. 7, stage 6: a contract yields to an earlier one that shares a frontier and a day, if that one was admitted.
with recursive candidates as (
    select contracts.ddv_frontier_id, contracts.start_date, contracts.end_date, screening.filing_order
    from {{ ref("stg_contracts") }} as contracts
    inner join {{ ref("int_contract_screening") }} as screening on contracts.contract_id = screening.contract_id
    where screening.reason is null
),

clashes as (
    select distinct earlier.filing_order as earlier, later.filing_order as later
    from candidates as earlier
    inner join candidates as later
        on earlier.ddv_frontier_id = later.ddv_frontier_id and earlier.filing_order < later.filing_order
        and earlier.start_date <= later.end_date and earlier.end_date >= later.start_date
),

contested as (
    select earlier as filing_order from clashes
    union
    select later as filing_order from clashes
),

links as (
    select earlier, later from clashes
    union all
    select filing_order as earlier, filing_order as later from contested
),

-- Each round settles one more link of every chain; the round that changes nothing is not kept.
rounds (round_number, filing_order, stands) as (
    select 0, filing_order, true from contested
    union all
    select round_number, filing_order, stands
    from (
        select
            max(rounds.round_number) + 1 as round_number,
            links.later as filing_order,
            not bool_or(rounds.stands and links.earlier != links.later) as stands,
            bool_or(rounds.stands and links.earlier = links.later) as stood
        from rounds
        inner join links on rounds.filing_order = links.earlier
        group by links.later
    ) as next_round
    qualify bool_or(stands != stood) over ()
),

verdicts as (
    select filing_order, max_by(stands, round_number) as stands from rounds
    group by filing_order
)

select
    screening.contract_id,
    coalesce(screening.reason, case when not verdicts.stands then 'overlap' end) as reason
from {{ ref("int_contract_screening") }} as screening
left join verdicts on screening.filing_order = verdicts.filing_order
