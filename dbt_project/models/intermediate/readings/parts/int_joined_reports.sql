-- Curve procedure 5: a meter's day that has parts, as one report, which is as late as its latest part.
{{ config(materialized="ephemeral") }}

with uses as (
    select
        frontier_id, date, meter, position,
        min(case when rules then hour end) as first_hour,
        max(case when rules then hour end) as last_hour,
        min(case when rules then line_number end) as first_used_line,
        bit_or(case when rules then cast(1 as bigint) << (hour - 1) else 0 end) as hours_given,
        bool_or(is_passed_over) as is_passed_over,
        min(case when rules then serial end) as lowest_serial,
        max(case when rules then serial end) as highest_serial,
        {{ first_reason("case when rules then flaw end") }} as flaw,
        {{ each_hour("max(case when rules and hour = HH then wh end) as wh_HH") }}
    from {{ ref("int_ruling_hours") }}
    group by frontier_id, date, meter, position
),

days as (
    select
        parts.frontier_id, parts.date, parts.meter, parts.position, parts.load_id, parts.reported_at, parts.line_number,
        parts.reason, parts.is_length_in_doubt, parts.is_part, parts.lent_minute,
        uses.first_hour, uses.last_hour, uses.first_used_line, uses.is_passed_over,
        bool_or(parts.is_in_fault) over meter_day as is_in_fault,
        coalesce(bit_or(uses.hours_given) over meter_day, 0) = {{ 2 ** 24 - 1 }} as is_whole,
        min(uses.lowest_serial) over meter_day < max(uses.highest_serial) over meter_day as has_two_serials,
        {{ first_reason("uses.flaw", "over meter_day") }} as flaw,
        bool_or(parts.is_part and parts.reason = 'wrong_separator') over meter_day as has_wrong_separator,
        max(case when uses.first_hour is not null then parts.position end) over meter_day as last_used_position,
        {{ each_hour("max(uses.wh_HH) over meter_day as wh_HH") }}
    from {{ ref("int_day_parts") }} as parts
    left join uses
        on parts.frontier_id = uses.frontier_id and parts.date = uses.date and parts.meter = uses.meter and parts.position = uses.position
    window meter_day as (partition by parts.frontier_id, parts.date, parts.meter)
),

judged as (
    select
        *,
        case
            when not is_whole then case when has_wrong_separator then 'wrong_separator' else 'value_count' end
            when has_two_serials then {{ first_of_reasons(["flaw", "'meter_changed'"]) }}
            when flaw is not null then flaw
            when {{ is_stuck() }} then 'meter_fault'
        end as day_reason,
        case when is_whole then first_hour is not null else is_part end as is_in_report
    from days
),

-- What became of each part, as `load_id:line:meter:first hour:last hour:outcome`.
described as (
    select
        *,
        case when is_in_report or is_part then concat_ws(
            ':', load_id, case when day_reason is null then coalesce(first_used_line, line_number) else line_number end, meter,
            coalesce(first_hour, 0), coalesce(last_hour, 0),
            case
                when is_length_in_doubt then 'length_in_doubt'
                when is_in_report then coalesce(day_reason, 'used')
                when reason is not null then reason
                when is_passed_over then 'no_whole_hour'
                when position < last_used_position then 'replaced'
                else 'misfit'
            end
        ) end as description,
        case when is_in_report then position else 0 end as rank_in_report
    from judged
)

select
    frontier_id,
    date,
    meter,
    max(case when is_in_report then reported_at end) as reported_at,
    {{ value_at_highest("load_id", "rank_in_report") }} as load_id,
    {{ value_at_highest("line_number", "rank_in_report") }} as line_number,
    {{ each_hour("max(wh_HH) as wh_HH") }},
    max(day_reason) as reason,
    {{ joined("description", " ", "position") }} as parts
from described
group by frontier_id, date, meter
