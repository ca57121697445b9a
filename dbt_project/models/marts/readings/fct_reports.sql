-- Curve procedure 5: the report that is used for each frontier's day.
{{ config(
    materialized="monthly_parquet", tags=["readings"],
    meta={"key": "frontier_id", "date_column": "date", "may_split": true}
) }}

with rivals as (
    select
        frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }},
        asic_version, final_reason as reason, cast(null as string) as parts
    from {{ ref("int_rival_reports") }}
    where not is_part
    {% if has_intervals() %}
    union all
    select frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }}, null, reason, parts
    from {{ ref("int_joined_reports") }}
    {% endif %}
),

highest_versions as (
    select * from rivals
    qualify not {{ is_outranked("frontier_id, date, meter, reason is null") }}
),

-- A usable joined report already has what stands of its meter's other reports.
chosen as (
    select
        frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }}, reason,
        nullif(concat_ws(
            ' ', max(case when meter = 'main' then parts end) over same_day, max(case when meter = 'backup' then parts end) over same_day
        ), '') as all_parts
    from highest_versions
    window same_day as (partition by frontier_id, date)
    qualify row_number() over (
        partition by frontier_id, date
        order by
            reason is null desc, meter = 'main' desc, (reason is null and parts is not null) desc,
            load_id desc, reported_at desc nulls last, line_number desc, parts is not null desc
    ) = 1
    union all
    select frontier_id, date, meter, reported_at, load_id, line_number, {{ each_hour("wh_HH") }}, reason, null
    from {{ ref("int_judged_reports") }}
    anti join {{ ref("int_rival_reports") }} using (frontier_id, date)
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
    {% endcall %},
    all_parts as parts
from chosen
