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

-- A contract with no earlier rival is admitted, so those that clash with it are out.
beaten as (
    select distinct clashes.later as filing_order
    from clashes
    anti join clashes as earlier_clashes on clashes.earlier = earlier_clashes.later
),

-- Only chains are left, and they are settled in order of filing.
chained as (
    select
        clashes.later as filing_order,
        array_agg(clashes.earlier) as rivals
    from clashes
    anti join beaten on clashes.later = beaten.filing_order
    group by clashes.later
),

queue as (
    select
        *,
        row_number() over (order by filing_order) as turn
    from chained
),

turns (turn, filing_order, is_beaten, admitted) as (
    -- No contract is number 0. Spark wants the first list typed like the later ones, which are appended to.
    select cast(0 as bigint), cast(0 as bigint), false, array_append(array_agg(cast(0 as bigint)), cast(0 as bigint))
    union all
    select
        queue.turn,
        queue.filing_order,
        {{ share_any("queue.rivals", "turns.admitted") }},
        case
            when {{ share_any("queue.rivals", "turns.admitted") }} then turns.admitted
            else array_append(turns.admitted, queue.filing_order)
        end
    from turns
    inner join queue on turns.turn + 1 = queue.turn
),

overlapping as (
    select filing_order from beaten
    union all
    select filing_order from turns
    where is_beaten
)

select
    screening.contract_id,
    coalesce(screening.reason, case when overlapping.filing_order is not null then 'overlap' end) as reason
from {{ ref("int_contract_screening") }} as screening
left join overlapping on screening.filing_order = overlapping.filing_order
