-- Documento 055, 4.4 and Study, 3.1: the 105 days before each calculation.
{{ config(tags=["earlier"]) }}

with called as (
    select distinct ddv_frontier_id, date from {{ ref("int_rd_2015_offered_hours") }}
    where is_critical
),

-- The decomposition forecasts a week. A mean is taken for the day itself.
calculations as (
    select ddv_frontier_id, calculated_on from {{ ref("int_ddv_2010_weeks") }}
    union
    select ddv_frontier_id, date from {{ ref("stg_ddv_2010_activations") }}
    where method != 'baseline'
    union
    select ddv_frontier_id, date from called
),

events as (
    select ddv_frontier_id, date from called
    union
    select ddv_frontier_id, date from {{ ref("stg_ddv_2010_activations") }}
    union
    select ddv_frontier_id, date from {{ ref("fct_event_days") }}
    where cause != 'rd_2015'
),

windows as (
    select dates.calculated_on, days.date, {{ day_code("days") }} as day_code
    from (select distinct calculated_on from calculations) as dates
    inner join {{ ref("dim_days") }} as days
        on dates.calculated_on - {{ param("earlier_history_days", "dates.calculated_on") }} <= days.date
        and dates.calculated_on > days.date
),

history as (
    select calculations.ddv_frontier_id, calculations.calculated_on, windows.date, windows.day_code
    from calculations
    inner join windows on calculations.calculated_on = windows.calculated_on
),

members as (
    {{ remaining_members("history") }}
),

measured as (
    select
        members.ddv_frontier_id, members.calculated_on, members.date,
        cast({{ known_sum("readings.kwh") }} as decimal(18, 3)) as kwh
    from members
    left join {{ ref("fct_readings") }} as readings
        on members.frontier_id = readings.frontier_id and members.date = readings.date and {{ is_measured("readings.source") }}
    semi join {{ ref("dim_ddv_frontier_periods") }} as periods
        on members.ddv_frontier_id = periods.ddv_frontier_id and members.date between periods.valid_from and periods.valid_to
        and periods.meter_in_use_by is null
    group by members.ddv_frontier_id, members.calculated_on, members.date
)

select
    history.ddv_frontier_id,
    history.calculated_on,
    history.date,
    history.day_code,
    measured.kwh as measured_kwh,
    case when measured.kwh is null then 'not_measured' when events.date is not null then 'event' else 'kept' end as treatment
from history
left join measured
    on history.ddv_frontier_id = measured.ddv_frontier_id and history.calculated_on = measured.calculated_on
    and history.date = measured.date
left join events on history.ddv_frontier_id = events.ddv_frontier_id and history.date = events.date
