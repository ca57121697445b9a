-- DDV Anexo 1, 1: the latest measured days before each stale calculation, and the older holidays that could join them.
-- A calculation after a lost meter has a history of its own; all the others of a premises share one.
with dates as (
    select
        scope.ddv_frontier_id,
        scope.calculated_on,
        case when losses.calculated_on is null then {{ before_any_date() }} else scope.calculated_on end as history
    from {{ ref("int_sample_scope") }} as scope
    left join (select distinct ddv_frontier_id, calculated_on from {{ ref("int_baseline_members") }} where not is_still_member) as losses
        on scope.ddv_frontier_id = losses.ddv_frontier_id and scope.calculated_on = losses.calculated_on
    where scope.is_stale
),

histories as (
    select ddv_frontier_id, {{ before_any_date() }} as history, date, kwh from {{ ref("fct_premises_days") }}
    semi join dates using (ddv_frontier_id)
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
    inner join {{ ref("dim_days") }} as days on histories.date = days.date
    left join (select distinct ddv_frontier_id, date from {{ ref("fct_event_days") }}) as events
        on histories.ddv_frontier_id = events.ddv_frontier_id and histories.date = events.date
),

windows as (
    select
        dates.ddv_frontier_id,
        dates.calculated_on,
        dates.history,
        max(measured.day_number) - {{ param("baseline_sample_days", "dates.calculated_on") }} + 1 as first_number,
        max(measured.day_number) as last_number
    from dates
    inner join measured
        on dates.ddv_frontier_id = measured.ddv_frontier_id and dates.history = measured.history
        and dates.calculated_on > measured.date
        and measured.date >= dates.calculated_on - {{ param("baseline_lookback_days", "dates.calculated_on") }}
    group by dates.ddv_frontier_id, dates.calculated_on, dates.history
    having count(*) >= {{ param("baseline_sample_days", "dates.calculated_on") }}
)

select
    windows.ddv_frontier_id,
    windows.calculated_on,
    measured.date,
    measured.day_type,
    measured.kwh as measured_kwh,
    measured.is_event,
    measured.day_number >= windows.first_number as is_in_sample
from measured
inner join windows
    on measured.ddv_frontier_id = windows.ddv_frontier_id and measured.history = windows.history
    and measured.day_number <= windows.last_number
where
    measured.day_number >= windows.first_number
    or (
        measured.day_type = 'festivo' and measured.kwh > 0 and not measured.is_event
        and measured.date >= windows.calculated_on - {{ param("baseline_festivo_lookback_days", "windows.calculated_on") }}
    )
