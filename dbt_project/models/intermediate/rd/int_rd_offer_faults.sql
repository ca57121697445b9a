-- RD art. 2, 4 to 7, 11, 12 and 19: every check that a version of an offer fails on its own, on the register of the day
-- that it was submitted.
with versions as (
    select
        *,
        {{ as_kwh("smallest_mwh * 1000") }} as smallest_kwh,
        {{ param("rd_minimum_offer_mwh", "start_date", scale=1000) }} as minimum_kwh
    from {{ ref("int_rd_offer_versions") }}
),

listed as (
    select *, {{ each_word("ddv_frontier_ids") }} as ddv_frontier_id from versions
),

of_premises as (
    {{ premises_rejections("listed", "cast(filings.submitted_at as date)") }}
)

select load_id, line_number, reason, ddv_frontier_id, {{ as_kwh("null") }} as figure_value, {{ as_kwh("null") }} as limit_value
from of_premises
union all
select load_id, line_number, 'outside_programme', null, null, null from versions
anti join {{ ref("stg_rd_periods") }} as periods
    on versions.stage = periods.stage and versions.start_date between periods.start_date and periods.end_date
union all
select load_id, line_number, 'not_monday', null, null, null from versions
semi join {{ ref("dim_days") }} as days on versions.start_date = days.date and days.weekday != 1
where stage = 1
union all
select load_id, line_number, 'late', null, null, null from versions
where submitted_at >= closes_at
union all
select load_id, line_number, 'below_minimum', null, smallest_kwh, minimum_kwh from versions
where smallest_mwh * 1000 < minimum_kwh
