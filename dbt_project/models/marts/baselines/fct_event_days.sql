select events.* from {{ ref("int_ddv_event_days") }} as events
left join {{ ref("int_premises") }} as premises on events.ddv_frontier_id = premises.ddv_frontier_id
-- A programme counts if the premises' own agent filed its contract, and a premises that is still to come has none.
where events.date <= {{ through() }} and (events.cause != 'activation' or premises.registered_on <= {{ through() }})
union
select
    frontiers.ddv_frontier_id,
    offers.date,
    'rd_offer' as cause,
    offers.offer_id as reference
from {{ in_settlement(ref("int_rd_acceptances")) }} as offers
inner join {{ in_settlement(ref("int_rd_offer_frontiers")) }} as frontiers
    on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
where offers.status = 'accepted'
