-- DDV Anexo 1, 1: the latest measured days before each stale calculation, and the older holidays that could join them.
with dates as (
    select ddv_frontier_id, calculated_on from {{ ref("int_sample_scope") }}
    where is_stale
),

measured as (
    select
        premises.ddv_frontier_id,
        premises.date,
        premises.kwh,
        days.day_type,
        events.date is not null as is_event,
        row_number() over (partition by premises.ddv_frontier_id order by premises.date) as day_number
    from {{ ref("fct_premises_days") }} as premises
    semi join dates on premises.ddv_frontier_id = dates.ddv_frontier_id
    inner join {{ ref("dim_days") }} as days on premises.date = days.date
    left join (select distinct ddv_frontier_id, date from {{ ref("fct_event_days") }}) as events
        on premises.ddv_frontier_id = events.ddv_frontier_id and premises.date = events.date
),

{% set sample_size = param("baseline_sample_days", "dates.calculated_on") %}
windows as (
    select
        dates.ddv_frontier_id,
        dates.calculated_on,
        max(measured.day_number) - {{ sample_size }} + 1 as first_number,
        max(measured.day_number) as last_number
    from dates
    inner join measured
        on dates.ddv_frontier_id = measured.ddv_frontier_id and dates.calculated_on > measured.date
        and measured.date >= dates.calculated_on - {{ param("baseline_lookback_days", "dates.calculated_on") }}
    group by dates.ddv_frontier_id, dates.calculated_on
    having count(*) >= {{ sample_size }}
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
inner join windows on measured.ddv_frontier_id = windows.ddv_frontier_id and measured.day_number <= windows.last_number
where
    measured.day_number >= windows.first_number
    or (
        measured.day_type = 'festivo' and measured.kwh > 0 and not measured.is_event
        and measured.date >= windows.calculated_on - {{ param("baseline_festivo_lookback_days", "windows.calculated_on") }}
    )
