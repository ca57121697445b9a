-- Documento 055, 4.4 and Study, 3.1: the 105 days before each calculation.
{{ config(tags=["earlier"]) }}

with called as (
    select distinct ddv_frontier_id, date from {{ ref("int_rd_2015_offered_hours") }}
    where is_critical
),

-- The decomposition forecasts a week, from its Monday. A mean is taken for the day itself.
calculations as (
    select
        activations.ddv_frontier_id,
        case when activations.method = 'baseline' then days.date - (days.weekday - 1) else days.date end as calculated_on
    from {{ ref("stg_ddv_2010_activations") }} as activations
    inner join {{ ref("dim_days") }} as days on activations.date = days.date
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
)

select
    calculations.ddv_frontier_id,
    calculations.calculated_on,
    windows.date,
    windows.day_code,
    premises.kwh as measured_kwh,
    case when premises.kwh is null then 'not_measured' when events.date is not null then 'event' else 'kept' end as treatment
from calculations
inner join windows on calculations.calculated_on = windows.calculated_on
left join {{ ref("fct_premises_days") }} as premises
    on calculations.ddv_frontier_id = premises.ddv_frontier_id and windows.date = premises.date
left join events on calculations.ddv_frontier_id = events.ddv_frontier_id and windows.date = events.date
