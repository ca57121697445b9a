-- Curve procedure 5: the report that speaks for each frontier's day.
{{ config(
    materialized="monthly_parquet", tags=["readings"],
    meta={"key": "frontier_id", "date_column": "date", "may_split": true}
) }}

with reports as (
    select
        frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }},
        asic_version, run_number, is_past_deadline, format_reason, reason
    from {{ ref("int_judged_reports") }}
),

-- Most days have one report; only the others need ranking.
contested_days as (
    select frontier_id, date from reports
    group by frontier_id, date
    having count(*) > 1
),

rivals as (
    select
        reports.*,
        case when reports.reason is null then concat_ws(' ', {{ each_hour("reports.wh_HH") }}) end as usable_energy
    from reports
    semi join contested_days on reports.frontier_id = contested_days.frontier_id and reports.date = contested_days.date
),

with_conflicts as (
    select
        frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }},
        asic_version,
        case
            -- A report that came late is not revived by sending it again with no stamp.
            when
                format_reason is null and reported_at is null and bool_and(is_past_deadline) over meter_day
                and run_number >= min(case when reported_at is not null then run_number end) over meter_day
                then 'late'
            when reason is not null then reason
            when min(usable_energy) over twins != max(usable_energy) over twins then 'conflicting_duplicate'
        end as reason
    from rivals
    window
        meter_day as (partition by frontier_id, date, meter),
        twins as (partition by load_id, frontier_id, date, meter, reported_at)
),

highest_versions as (
    select * from with_conflicts
    qualify not {{ is_outranked("frontier_id, date, meter, reason is null") }}
),

chosen as (
    select frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }}, reason from highest_versions
    qualify row_number() over (
        partition by frontier_id, date
        order by reason is null desc, meter = 'main' desc, load_id desc, reported_at desc nulls last, line_number desc
    ) = 1
    union all
    select frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }}, reason from reports
    anti join contested_days using (frontier_id, date)
)

select
    frontier_id,
    date,
    meter,
    reported_at,
    reason,
    load_id,
    line_number,
    case when reason is null then {{ kwh(each_hour("wh_HH", " +")) }} end as kwh,
    {% call for_each_hour() %}
        {{ kwh("case when reason is null then wh_HH end") }} as kwh_HH
    {% endcall %}
from chosen
