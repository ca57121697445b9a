-- RD art. 5, 6, 11 and 12: the latest valid version of an offer binds, or with none the latest.
with checked as (
    select load_id, line_number, {{ first_rejection("reason") }} as reason from {{ ref("int_rd_offer_faults") }}
    group by load_id, line_number
),

versions as (
    select cutoffs.is_outlook, versions.*, checked.reason
    from {{ ref("int_rd_offer_versions") }} as versions
    left join checked on versions.load_id = checked.load_id and versions.line_number = checked.line_number
    cross join {{ cutoffs() }}
    where cast(versions.submitted_at as date) <= cutoffs.cutoff
),

listed as (
    select *, {{ each_word("ddv_frontier_ids") }} as ddv_frontier_id from versions
    where reason is null
),

claims as (
    select *, load_id = max(load_id) over (partition by is_outlook, stage, offer_id) as is_latest from listed
),

-- Art. 4e: a version that repeats a frontier of an earlier offer is not valid either. An older one stands in for it
-- only if no version of another offer was ahead of that one.
duplicates as (
    select distinct own.is_outlook, own.load_id, own.line_number, true as is_duplicate
    from claims as own
    inner join claims as rivals on {{ is_earlier_claim("rivals", "own") }}
    where rivals.is_latest or not own.is_latest
),

judged as (
    select * from versions
    left join duplicates using (is_outlook, load_id, line_number)
)

select
    *,
    load_id < max(load_id) over (partition by is_outlook, stage, offer_id) as has_invalid_repeat
from judged
qualify row_number() over (
    partition by is_outlook, stage, offer_id order by reason is null desc, is_duplicate is null desc, load_id desc, line_number desc
) = 1
