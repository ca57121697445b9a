select * from {{ ref("int_ddv_event_days") }}
union
select
    frontiers.ddv_frontier_id,
    offers.date,
    'rd_offer' as cause,
    offers.offer_id as reference
from {{ ref("int_rd_acceptances") }} as offers
inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
    on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
where offers.status = 'accepted'
