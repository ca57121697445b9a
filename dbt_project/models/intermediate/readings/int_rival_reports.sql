-- Curve procedure 5: the reports and parts of the days that have several, with the reasons found by comparing them.
{{ config(materialized="ephemeral") }}

-- Most days have one report; only the others need ranking.
with contested_days as (
    select frontier_id, date from {{ ref("int_judged_reports") }}
    group by frontier_id, date
    having count(*) > 1 or bool_or(may_be_joined)
),

rivals as (
    select
        reports.*,
        case when reports.reason is null then concat_ws(' ', {{ each_hour("reports.wh_HH") }}) end as usable_energy
    from {{ ref("int_judged_reports") }} as reports
    semi join contested_days on reports.frontier_id = contested_days.frontier_id and reports.date = contested_days.date
),

compared as (
    select
        *,
        bit_or(case when is_past_deadline then hours_given else 0 end) over meter_day as late_hours,
        bit_or(case when not is_past_deadline then hours_given else 0 end) over meter_day as timely_hours,
        -- A late part corrects nothing, so it does not spoil a report that came in the same run either.
        min(case when is_past_deadline then run_number + cast(is_part as int) end) over meter_day as first_late_run,
        min(usable_energy) over twins != max(usable_energy) over twins as has_other_twin
    from rivals
    window
        meter_day as (partition by frontier_id, date, meter),
        twins as (partition by load_id, frontier_id, date, meter, reported_at)
)

select
    *,
    case
        -- Hours that came only late are not revived by sending them again with no stamp.
        when
            format_reason is null and reported_at is null and run_number >= first_late_run
            and (late_hours & timely_hours & hours_given) != (late_hours & hours_given)
            then 'late'
        when reason is not null then reason
        when has_other_twin then 'conflicting_duplicate'
    end as final_reason
from compared
