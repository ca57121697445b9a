-- Curve procedure 5.1: what each representative is told.
{{ config(materialized="view") }}

with notices as (
    select
        reports.frontier_id,
        reports.date,
        'out_of_range' as kind,
        cast(null as string) as reason,
        concat_ws(' ', {{ each_hour(
            "case when " ~ is_out_of_range("reports", "curves") ~ " then cast(HH as string) end"
        ) }}) as hours,
        reports.load_id,
        reports.line_number
    from {{ ref("fct_reports") }} as reports
    inner join {{ ref("dim_days") }} as days on reports.date = days.date
    inner join {{ ref("fct_monthly_curves") }} as curves
        on reports.frontier_id = curves.frontier_id and days.month = curves.month
        and days.curve_day_type = curves.curve_day_type
    where {{ each_hour(is_out_of_range("reports", "curves"), " or") }}
    union all
    select
        frontier_id,
        date,
        'format' as kind,
        reason,
        cast(null as string) as hours,
        load_id,
        line_number
    from {{ ref("fct_format_faults") }}
)

select
    notices.frontier_id,
    notices.date,
    frontiers.agent_id,
    coalesce(frontiers.contact_email, agents.contact_email) as contact_email,
    notices.kind,
    notices.reason,
    notices.hours,
    files.file,
    notices.line_number,
    notices.load_id
from notices
inner join {{ ref("dim_frontiers") }} as frontiers on notices.frontier_id = frontiers.frontier_id
inner join {{ ref("dim_files") }} as files on notices.load_id = files.load_id
left join {{ ref("dim_agents") }} as agents on frontiers.agent_id = agents.agent_id
