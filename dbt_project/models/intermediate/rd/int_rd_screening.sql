-- RD art. 2, 4 to 7, 11, 12 and 19: the checks that judge an offer whole.
with offers as (
    select * from {{ ref("int_rd_offers") }}
),

programme_days as (
    select distinct periods.stage, days.date
    from {{ ref("stg_rd_periods") }} as periods
    inner join {{ ref("dim_days") }} as days on days.date between periods.start_date and periods.end_date
),

inside as (
    select offers.stage, offers.offer_id
    from offers
    inner join programme_days
        on offers.stage = programme_days.stage and programme_days.date between offers.start_date and offers.end_date
    group by offers.stage, offers.offer_id, offers.start_date, offers.end_date
    having count(*) = {{ days_between("offers.start_date", "offers.end_date") }} + 1
),

checked as (
    select
        offers.stage,
        offers.offer_id,
        offers.submitted_at,
        case
            when bool_or(inside.offer_id is null) then 'outside_programme'
            when bool_or(offers.stage = 1 and days.weekday != 1) then 'not_monday'
            when bool_or(offers.submitted_at >= offers.closes_at) then 'late'
            when bool_or(offers.smallest_mwh * 1000 < {{ param("rd_minimum_offer_mwh", "offers.start_date", scale=1000) }})
                then 'below_minimum'
            {{ premises_rejections("premises", "cast(offers.submitted_at as date)", "offers.agent_id") }}
        end as reason
    from offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    left join inside on offers.stage = inside.stage and offers.offer_id = inside.offer_id
    left join {{ ref("dim_days") }} as days on offers.start_date = days.date
    left join {{ ref("int_premises") }} as premises on frontiers.ddv_frontier_id = premises.ddv_frontier_id
    group by offers.stage, offers.offer_id, offers.submitted_at
),

-- Art. 4e.
duplicates as (
    select checked.stage, checked.offer_id
    from checked
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on checked.stage = frontiers.stage and checked.offer_id = frontiers.offer_id
    where checked.reason is null
    qualify row_number() over (
        partition by checked.stage, frontiers.start_date, frontiers.ddv_frontier_id
        order by checked.submitted_at, checked.offer_id
    ) > 1
)

select distinct
    checked.stage,
    checked.offer_id,
    case
        when checked.reason is not null then checked.reason
        when duplicates.offer_id is not null then 'duplicate_frontier'
        when rejections.offer_id is not null then 'security'
    end as reason
from checked
left join duplicates on checked.stage = duplicates.stage and checked.offer_id = duplicates.offer_id
left join {{ ref("stg_rd_rejections") }} as rejections on checked.offer_id = rejections.offer_id
