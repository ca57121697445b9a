-- RD art. 4e and 7: an offer against the others, and the CND's word on it.
with offers as (
    select * from {{ ref("int_rd_offers") }}
),

-- An offer of zeros holds no frontier.
duplicates as (
    select offers.stage, offers.offer_id
    from offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    where offers.reason is null and offers.smallest_mwh > 0
    qualify row_number() over (
        partition by offers.stage, offers.start_date, frontiers.ddv_frontier_id
        order by offers.submitted_at, offers.offer_id
    ) > 1
)

select distinct
    offers.stage,
    offers.offer_id,
    case
        when offers.reason is not null then offers.reason
        when duplicates.offer_id is not null then 'duplicate_frontier'
        when rejections.offer_id is not null then 'security'
    end as reason
from offers
left join duplicates on offers.stage = duplicates.stage and offers.offer_id = duplicates.offer_id
left join {{ ref("stg_rd_rejections") }} as rejections on offers.stage = rejections.stage and offers.offer_id = rejections.offer_id
