-- DDV art. 7, stage 6: a filing yields to an earlier one that shares a frontier and a day, if that one was admitted.
-- A backing also falls with its contract.
--
-- Take three contracts for one frontier, filed in this order: A for days 1 to 10, B for 10 to 20, and C for 11 to 30.
-- A clashes with nothing earlier, so it is admitted. B clashes with A, and is rejected. C clashes only with B, which
-- holds nothing, so C is admitted. One verdict can thus depend on the last, and such chains are settled one by one.
with recursive grounds as (
    select
        filings.filing_order, filings.contract_id, filings.backed_on,
        {{ first_rejection("screening.reason") }} as reason,
        coalesce(bool_or(not screening.is_provisional), false) as has_firm_reason
    from (select distinct filing_order, contract_id, backed_on from {{ ref("int_contract_filings") }}) as filings
    left join {{ ref("int_contract_screening") }} as screening on filings.filing_order = screening.filing_order
    group by filings.filing_order, filings.contract_id, filings.backed_on
),

screened as (
    select grounds.*, contracts.filing_order as contract_order, contracts.reason as contract_reason
    from grounds
    inner join grounds as contracts on grounds.contract_id = contracts.contract_id and contracts.backed_on is null
),

-- The filings that pass every other check, frontier by frontier.
candidates as (
    select filings.ddv_frontier_id, filings.start_date, filings.end_date, screened.filing_order, screened.contract_order
    from {{ ref("int_contract_filings") }} as filings
    inner join screened on filings.filing_order = screened.filing_order
    where screened.reason is null and screened.contract_reason is null
),

-- Each pair of them that shares a frontier and a day.
clashes as (
    select distinct earlier.filing_order as earlier, later.filing_order as later
    from candidates as earlier
    inner join candidates as later
        on earlier.ddv_frontier_id = later.ddv_frontier_id and earlier.filing_order < later.filing_order
        and earlier.start_date <= later.end_date and earlier.end_date >= later.start_date
),

-- What a filing's verdict waits for: an earlier `rival` to be rejected or, for a backing, the `needed` contract to be
-- admitted. Filings are numbered from 1, so a rival of -1 is never admitted, and a need of 0 is always met.
conditions as (
    select later as filing_order, earlier as rival, cast(0 as bigint) as needed from clashes
    union all
    select candidates.filing_order, -1, candidates.contract_order
    from candidates
    semi join clashes on candidates.contract_order = clashes.later
    where candidates.filing_order != candidates.contract_order
),

-- A filing that waits for nothing is admitted, so the later ones that clash with it are rejected.
rejected_outright as (
    select distinct clashes.later as filing_order
    from clashes
    anti join conditions on clashes.earlier = conditions.filing_order
),

-- Only chains are left, and they are settled in order of filing.
queue as (
    select filing_order, array_agg(rival) as rivals, max(needed) as needed, row_number() over (order by filing_order) as turn
    from conditions
    anti join rejected_outright using (filing_order)
    group by filing_order
),

-- After each turn, the list of the filings admitted so far.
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

overlapping as (
    select filing_order from rejected_outright
    union all
    select queue.filing_order from queue
    inner join turns on queue.turn = turns.turn
    where not array_contains(turns.admitted, queue.filing_order)
),

-- A verdict may change if it rests on a provisional LBC, or shares a frontier and a day with an earlier one that does.
provisional as (
    select distinct later.filing_order
    from {{ ref("int_contract_filings") }} as earlier
    semi join {{ ref("int_contract_checks") }} as checks on earlier.filing_order = checks.filing_order and checks.is_provisional
    semi join grounds on earlier.filing_order = grounds.filing_order and not grounds.has_firm_reason
    inner join {{ ref("int_contract_filings") }} as later
        on earlier.ddv_frontier_id = later.ddv_frontier_id and earlier.filing_order <= later.filing_order
        and earlier.start_date <= later.end_date and earlier.end_date >= later.start_date
)

select
    screened.filing_order,
    screened.contract_id,
    screened.backed_on,
    case
        when screened.backed_on is not null and (screened.contract_reason is not null or overlapping_contracts.filing_order is not null)
            then 'contract_rejected'
        when screened.reason is not null then screened.reason
        when overlapping.filing_order is not null then 'overlap'
    end as reason,
    not screened.has_firm_reason and coalesce(provisional.filing_order, provisional_contracts.filing_order) is not null as is_provisional
from screened
left join overlapping on screened.filing_order = overlapping.filing_order
left join overlapping as overlapping_contracts on screened.contract_order = overlapping_contracts.filing_order
left join provisional on screened.filing_order = provisional.filing_order
left join provisional as provisional_contracts on screened.contract_order = provisional_contracts.filing_order
