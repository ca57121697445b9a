-- DDV art. 8.3 and Anexo 2, 1, RD art. 19c: the baselines that will change, and those that the ASIC's figure lags.
{{ config(materialized="ephemeral") }}

-- A history that is too short here says nothing of the LBC that the ASIC will find in its own.
with working_days as (
    select *, case when not is_official or tier != 'short_history' then computed_lbc_kwh end as our_lbc_kwh
    from {{ ref("int_baselines") }}
    where day_type = 'laboral'
),

calculations as (
    select * from working_days
    where cause != 'next_filing'
),

in_rd as (
    select ddv_frontier_id, min(first_day) as since from {{ ref("int_baseline_occasions") }}
    where cause = 'age'
    group by ddv_frontier_id
),

-- The first day on which each baseline that is in force, or is to come, is too old.
expiries as (
    select calculations.ddv_frontier_id, calculations.calculated_on, calculations.valid_until, min(days.date) as expires_on
    from calculations
    inner join {{ ref("dim_days") }} as days
        on days.date between calculations.calculated_on and calculations.calculated_on + {{ param_ceiling("baseline_max_age_days") }} + 1
    where
        coalesce(calculations.valid_until, {{ forever() }}) >= {{ through() }}
        and days.date > calculations.calculated_on + {{ param("baseline_max_age_days", "days.date") }}
    group by calculations.ddv_frontier_id, calculations.calculated_on, calculations.valid_until
),

changes as (
    select
        expiries.*,
        case when in_rd.since > expiries.expires_on then in_rd.since else expiries.expires_on end as changes_on,
        case when in_rd.since is null then 'contract' else 'age' end as cause
    from expiries
    left join in_rd on expiries.ddv_frontier_id = in_rd.ddv_frontier_id
),

-- A baseline that another cause replaces first never grows old.
next_changes as (
    select * from changes
    where changes_on <= coalesce(valid_until + 1, {{ forever() }}) and {{ is_still_listed("changes_on") }}
    qualify row_number() over (partition by ddv_frontier_id order by calculated_on) = 1
),

last_officials as (
    select ddv_frontier_id, max(date) as date from {{ ref("int_official_baselines") }}
    group by ddv_frontier_id
)

select * from (
    select
        'baseline_changes' as action,
        next_changes.ddv_frontier_id,
        next_changes.calculated_on as arose_on,
        {{ last_minute_of("next_changes.changes_on") }} as due_at,
        case next_changes.cause when 'age' then 'CREG 101 043, art. 19' else 'CREG 101 019, art. 8.3' end as article,
        next_changes.cause as reason,
        ahead.our_lbc_kwh as lbc_then_kwh
    from next_changes
    -- Every calculation ahead has the latest sample that there is, so the nearest stands in for one that is not made.
    left join working_days as ahead on next_changes.ddv_frontier_id = ahead.ddv_frontier_id and ahead.calculated_on > {{ through() }}
    qualify row_number() over (
        partition by next_changes.ddv_frontier_id
        order by abs({{ days_between("ahead.calculated_on", "next_changes.changes_on") }}), ahead.calculated_on
    ) = 1
) as with_new_lbc
union all
select
    'load_official_baseline',
    calculations.ddv_frontier_id,
    calculations.calculated_on,
    {{ last_minute_of("calculations.calculated_on") }},
    'CREG 101 019, Anexo 2, 1',
    calculations.cause,
    -- One that was replaced may have been in force only under an earlier agent.
    case when coalesce(calculations.valid_until, {{ forever() }}) >= {{ through() }} then calculations.our_lbc_kwh end
from calculations
inner join last_officials
    on calculations.ddv_frontier_id = last_officials.ddv_frontier_id and calculations.calculated_on > last_officials.date
