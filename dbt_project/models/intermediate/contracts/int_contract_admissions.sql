-- DDV art. 7, stage 6: a filing yields to an earlier one that shares a frontier and a day, if that one was admitted.
-- A backing also falls with its contract.
with recursive screened as (
    select screening.*, contracts.filing_order as contract_order, contracts.reason as contract_reason
    from {{ ref("int_contract_screening") }} as screening
    inner join {{ ref("int_contract_screening") }} as contracts
        on screening.contract_id = contracts.contract_id and contracts.backed_on is null
),

candidates as (
    select filings.ddv_frontier_id, filings.start_date, filings.end_date, screened.filing_order, screened.contract_order
    from {{ ref("int_contract_filings") }} as filings
    inner join screened on filings.filing_order = screened.filing_order
    where screened.reason is null and screened.contract_reason is null
),

clashes as (
    select distinct earlier.filing_order as earlier, later.filing_order as later
    from candidates as earlier
    inner join candidates as later
        on earlier.ddv_frontier_id = later.ddv_frontier_id and earlier.filing_order < later.filing_order
        and earlier.start_date <= later.end_date and earlier.end_date >= later.start_date
),

-- Each doubt is an earlier rival, or a contract that must be admitted first. No filing is number 0 or -1.
doubts as (
    select later as filing_order, earlier as rival, cast(0 as bigint) as needed from clashes
    union all
    select candidates.filing_order, -1, candidates.contract_order
    from candidates
    semi join clashes on candidates.contract_order = clashes.later
    where candidates.filing_order != candidates.contract_order
),

-- A filing in no doubt is admitted, so those that clash with it are out.
beaten as (
    select distinct clashes.later as filing_order
    from clashes
    anti join doubts on clashes.earlier = doubts.filing_order
),

-- Only chains are left, and they are settled in order of filing.
queue as (
    select filing_order, array_agg(rival) as rivals, max(needed) as needed, row_number() over (order by filing_order) as turn
    from doubts
    anti join beaten using (filing_order)
    group by filing_order
),

turns (turn, admitted) as (
    -- Spark wants the first list typed like the later ones, which are appended to.
    select cast(0 as bigint), array_append(array_agg(cast(0 as bigint)), cast(0 as bigint))
    union all
    select
        queue.turn,
        case
            when {{ share_any("queue.rivals", "turns.admitted") }} or not array_contains(turns.admitted, queue.needed)
                then turns.admitted
            else array_append(turns.admitted, queue.filing_order)
        end
    from turns
    inner join queue on turns.turn + 1 = queue.turn
),

fallen as (
    select filing_order from beaten
    union all
    select queue.filing_order from queue
    inner join turns on queue.turn = turns.turn
    where not array_contains(turns.admitted, queue.filing_order)
)

select
    screened.filing_order,
    screened.contract_id,
    screened.backed_on,
    case
        when screened.backed_on is not null and (screened.contract_reason is not null or fallen_contracts.filing_order is not null)
            then 'contract_rejected'
        when screened.reason is not null then screened.reason
        when fallen.filing_order is not null then 'overlap'
    end as reason
from screened
left join fallen on screened.filing_order = fallen.filing_order
left join fallen as fallen_contracts on screened.contract_order = fallen_contracts.filing_order
