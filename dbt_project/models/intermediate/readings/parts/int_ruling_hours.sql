-- Each hour of a day with parts comes from the latest that gives it whole and usable: a report, or joined intervals.
-- Intervals are as late as the earliest of them, so a part corrects in a report only the hours that it covers whole.
{{ config(materialized="ephemeral") }}

with reports as (
    select * from {{ ref("int_day_parts") }}
    where reason is null and not is_part and lent_minute is null
    qualify position = max(position) over (partition by frontier_id, date, meter)
),

report_hours as (
    {{ by_hour("reports", "frontier_id, date, meter, position, line_number", ["wh"]) }}
),

offered as (
    select
        frontier_id, date, meter, hour, series, position, line_number, serial, is_whole, standing, first_position, last_position, flaw, wh
    from {{ ref("int_part_hours") }}
    union all
    select
        frontier_id, date, meter, hour, -1, position, line_number, null, true, 0,
        position as first_position, position as last_position, null, wh
    from report_hours
),

ranked as (
    select
        *,
        is_whole and dense_rank() over (
            partition by frontier_id, date, meter, hour
            order by is_whole desc, flaw is null desc, standing asc, first_position desc, last_position desc, series desc
        ) = 1 as rules
    from offered
)

select
    frontier_id, date, meter, hour, position, line_number, serial, flaw, wh, rules,
    position > max(case when rules then last_position end) over (partition by frontier_id, date, meter, hour) as is_passed_over
from ranked
