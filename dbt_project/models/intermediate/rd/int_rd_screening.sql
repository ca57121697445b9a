-- RD art. 4e and 7: every ground for rejecting an offer whole: its own faults, the other offers, and the CND's word.
with offers as (
    select * from {{ ref("int_rd_offers") }}
),

claims as (
    select * from offers
    inner join {{ ref("int_rd_offer_frontiers") }} using (is_outlook, stage, offer_id)
)

select
    offers.is_outlook, offers.stage, offers.offer_id, faults.reason, faults.ddv_frontier_id, faults.figure_value, faults.limit_value,
    cast(null as string) as other_id
from offers
inner join {{ ref("int_rd_offer_faults") }} as faults on offers.load_id = faults.load_id and offers.line_number = faults.line_number
union all
-- Another agent's offer is never named.
select
    own.is_outlook, own.stage, own.offer_id, 'duplicate_frontier', own.ddv_frontier_id, null, null,
    min(case when rivals.agent_id = own.agent_id then rivals.offer_id end)
from claims as own
inner join claims as rivals on {{ is_earlier_claim("rivals", "own") }}
where rivals.reason is null
group by own.is_outlook, own.stage, own.offer_id, own.ddv_frontier_id
union all
select is_outlook, stage, offer_id, 'security', null, null, null, null from offers
semi join {{ ref("stg_rd_rejections") }} using (stage, offer_id)
