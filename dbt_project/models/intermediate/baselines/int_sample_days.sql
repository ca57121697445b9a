-- DDV Anexo 1, 1: the latest measured days before each stale calculation, and the older holidays that could join them.
-- Some calculations have a history of their own, as after a lost meter; all the others of a premises share one.
with dates as (
    select
        scope.ddv_frontier_id,
        scope.calculated_on,
        case when apart.calculated_on is null then {{ before_any_date() }} else scope.calculated_on end as history
    from {{ ref("int_sample_scope") }} as scope
    left join (select distinct ddv_frontier_id, calculated_on from {{ ref("int_baseline_members") }} where has_own_history) as apart
        on scope.ddv_frontier_id = apart.ddv_frontier_id and scope.calculated_on = apart.calculated_on
    where scope.is_stale
),

-- A `calendar` window is only as long as a full sample, and makes do with fewer measured days.
windows as (
    select
        *,
        {{ sample_end("calculated_on") }} as last_day,
        case {{ procedure("window") }}
            when 'calendar' then {{ param("baseline_sample_days", "calculated_on") }}
            else {{ param("baseline_lookback_days", "calculated_on") }}
        end as window_days,
        case {{ procedure("window") }}
            when 'calendar' then {{ param("baseline_calendar_minimum_days", "calculated_on") }}
            else {{ param("baseline_sample_days", "calculated_on") }}
        end as minimum_days
    from dates
),

reaches as (
    select ddv_frontier_id, min(last_day - window_days) as day_before_windows from windows
    group by ddv_frontier_id
),

-- The second has those of a premises that is registered after `through`.
events as (
    select ddv_frontier_id, date from {{ ref("fct_event_days") }}
    union
    select ddv_frontier_id, date from {{ ref("int_ddv_event_days") }}
),

histories as (
    select ddv_frontier_id, {{ before_any_date() }} as history, date, kwh from {{ ref("fct_premises_days") }}
    union all
    select ddv_frontier_id, calculated_on as history, date, kwh from {{ ref("int_remaining_days") }}
),

measured as (
    select
        histories.*,
        days.day_type,
        events.date is not null as is_event,
        row_number() over (partition by histories.ddv_frontier_id, histories.history order by histories.date) as day_number
    from histories
    inner join reaches on histories.ddv_frontier_id = reaches.ddv_frontier_id
    inner join {{ ref("dim_days") }} as days on histories.date = days.date
    left join events on histories.ddv_frontier_id = events.ddv_frontier_id and histories.date = events.date
    where histories.date > reaches.day_before_windows or days.day_type = 'festivo'
),

samples as (
    select
        windows.ddv_frontier_id,
        windows.calculated_on,
        windows.history,
        greatest(min(measured.day_number), max(measured.day_number) - {{ param("baseline_sample_days", "windows.calculated_on") }} + 1)
            as first_number,
        max(measured.date) as last_day,
        windows.calculated_on - {{ param("baseline_festivo_lookback_days", "windows.calculated_on") }} as holidays_from,
        min(measured.date) as window_from
    from windows
    inner join measured
        on windows.ddv_frontier_id = measured.ddv_frontier_id and windows.history = measured.history
        and windows.last_day >= measured.date and measured.date > windows.last_day - windows.window_days
    group by windows.ddv_frontier_id, windows.calculated_on, windows.history, windows.minimum_days
    having count(*) >= windows.minimum_days
)

select
    samples.ddv_frontier_id,
    samples.calculated_on,
    measured.date,
    measured.day_type,
    measured.kwh as measured_kwh,
    measured.is_event,
    measured.day_number >= samples.first_number as is_in_sample
from measured
inner join samples
    on measured.ddv_frontier_id = samples.ddv_frontier_id and measured.history = samples.history
    and measured.date between least(samples.window_from, samples.holidays_from) and samples.last_day
where
    measured.day_number >= samples.first_number
    or (measured.day_type = 'festivo' and measured.kwh > 0 and not measured.is_event and measured.date >= samples.holidays_from)
