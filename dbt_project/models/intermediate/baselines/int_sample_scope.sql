-- A sample is made of the measured days and the event days before its calculation, and holds until one of them changes.
-- No publication keeps the sample of a calculation that was ahead of it.
with event_days as (
    select distinct ddv_frontier_id, date from {{ ref("fct_event_days") }}
),

calculations as (
    select
        dates.ddv_frontier_id,
        dates.calculated_on,
        bit_xor(case when event_days.date is not null then {{ fingerprint("event_days.date") }} end) as events_digest
    from {{ ref("int_baseline_dates") }} as dates
    left join event_days on dates.ddv_frontier_id = event_days.ddv_frontier_id and dates.calculated_on > event_days.date
    group by dates.ddv_frontier_id, dates.calculated_on
)

select
    calculations.*,
    calculations.calculated_on >= {{ first_unpublished_day() }}
    or published.calculated_on is null
    or (published.events_digest is distinct from calculations.events_digest)
    or rebuilt.id is not null as is_stale
from calculations
left join {{ source("raw", "published_sample_scope") }} as published
    on calculations.ddv_frontier_id = published.ddv_frontier_id and calculations.calculated_on = published.calculated_on
left join {{ ref("int_rebuild_scope") }} as rebuilt
    on rebuilt.key_name = 'ddv_frontier_id' and calculations.ddv_frontier_id = rebuilt.id
    and calculations.calculated_on > rebuilt.from_date
