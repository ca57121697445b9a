-- DDV art. 8.3, 8.4 and RD art. 19c: the days on which a baseline is calculated, if the last is over `max_age` days old.
with offered as (
    select frontiers.ddv_frontier_id, min(offers.start_date) as start_date
    from {{ ref("int_rd_offers") }} as offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.is_outlook = frontiers.is_outlook and offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    where offers.reason is null and offers.smallest_mwh > 0 and offers.is_outlook = (offers.start_date > {{ through() }})
    group by frontiers.ddv_frontier_id
),

in_rd as (
    select premises.ddv_frontier_id, least(premises.rd_from, offered.start_date) as since
    from {{ ref("int_premises") }} as premises
    left join offered on premises.ddv_frontier_id = offered.ddv_frontier_id
),

age_limits as (
    {{ parameter_periods("baseline_max_age_days") }}
),

occasions as (
    select ddv_frontier_id, 'members' as cause, valid_to + 1 as first_day, valid_to + 1 as last_day, 0 as max_age
    from {{ ref("int_member_periods") }}
    where is_outlook and valid_to < {{ forever() }}
    union
    select ddv_frontier_id, 'official', date, date as last_day, 0 from {{ ref("int_official_baselines") }}
    union
    select ddv_frontier_id, 'request', date, date as last_day, 0 from {{ ref("stg_baseline_requests") }}
    union
    select
        ddv_frontier_id, 'contract', registered_on, registered_on as last_day,
        {{ param("baseline_max_age_days", "registered_on") }}
    from {{ ref("int_contract_filings") }}
    where is_by_own_agent
    union
    select in_rd.ddv_frontier_id, 'age', greatest(in_rd.since, age_limits.first_day), age_limits.last_day, age_limits.value
    from in_rd
    inner join age_limits on in_rd.since <= age_limits.last_day
)

-- An occasion is the next of its cause for a baseline calculated from `follows_from` to the day before `follows_before`.
select
    *,
    coalesce(
        max(last_day - max_age) over (
            partition by ddv_frontier_id, cause order by first_day rows between unbounded preceding and 1 preceding
        ),
        {{ before_any_date() }}
    ) as follows_from,
    last_day - max_age as follows_before
from occasions
-- A contract filed past the horizon needs a baseline too.
where first_day <= greatest({{ horizon() }}, (select max(filings.registered_on) from {{ ref("int_contract_filings") }} as filings))
