-- RD art. 2, 4 to 7, 11, 12 and 19: the checks of an offer on its own, on the register of the day it was submitted.
-- The latest valid version binds, or with none the latest.
with versions as (
    select * from {{ ref("int_rd_offer_versions") }}
),

listed as (
    select *, {{ each_word("ddv_frontier_ids") }} as ddv_frontier_id from versions
),

checked as (
    select
        listed.load_id,
        listed.line_number,
        case
            when count(periods.stage) = 0 then 'outside_programme'
            when bool_or(listed.stage = 1 and days.weekday != 1) then 'not_monday'
            when bool_or(listed.submitted_at >= listed.closes_at) then 'late'
            when bool_or(listed.smallest_mwh * 1000 < {{ param("rd_minimum_offer_mwh", "listed.start_date", scale=1000) }})
                then 'below_minimum'
            {{ premises_rejections("premises", "listed.agent_id") }}
        end as reason
    from listed
    left join {{ ref("stg_rd_periods") }} as periods
        on listed.stage = periods.stage and listed.start_date between periods.start_date and periods.end_date
    left join {{ ref("dim_days") }} as days on listed.start_date = days.date
    left join {{ ref("dim_ddv_frontier_periods") }} as premises
        on listed.ddv_frontier_id = premises.ddv_frontier_id
        and cast(listed.submitted_at as date) between premises.valid_from and premises.valid_to
    group by listed.load_id, listed.line_number
),

claims as (
    select *, load_id = max(load_id) over (partition by stage, offer_id) as is_latest
    from listed
    inner join checked using (load_id, line_number)
    where reason is null
),

-- Art. 4e: a version that repeats a frontier of an earlier offer is not valid either. An older one stands in for it
-- only if no version of another offer was ahead of that one.
duplicates as (
    select distinct own.load_id, own.line_number, true as is_duplicate
    from claims as own
    inner join claims as rivals
        on own.stage = rivals.stage and own.start_date = rivals.start_date and own.ddv_frontier_id = rivals.ddv_frontier_id
        and own.offer_id != rivals.offer_id
        and (own.submitted_at > rivals.submitted_at or (own.submitted_at = rivals.submitted_at and own.offer_id > rivals.offer_id))
    where own.smallest_mwh > 0 and rivals.smallest_mwh > 0 and (rivals.is_latest or not own.is_latest)
),

judged as (
    select * from versions
    inner join checked using (load_id, line_number)
    left join duplicates using (load_id, line_number)
)

select
    *,
    load_id < max(load_id) over (partition by stage, offer_id) as has_invalid_repeat
from judged
qualify row_number() over (
    partition by stage, offer_id order by reason is null desc, is_duplicate is null desc, load_id desc, line_number desc
) = 1
