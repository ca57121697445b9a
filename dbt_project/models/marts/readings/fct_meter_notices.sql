-- Curve procedure 5.1: what each representative is told.
{{ config(materialized="view") }}

with notices as (
    select
        reports.frontier_id,
        reports.date,
        'out_of_range' as kind,
        cast(null as string) as reason,
        concat_ws(' ', {% call for_each_hour() %}
            case when {{ is_out_of_range("reports", "curves") }} then cast(HH as string) end
        {% endcall %}) as hours,
        reports.load_id,
        reports.line_number,
        false as is_rollover
    from {{ reports_and_ranges() }}
    where {% call for_each_hour(" or") %}
        {{ is_out_of_range("reports", "curves") }}
    {% endcall %}
    union all
    select
        frontier_id,
        date,
        'format' as kind,
        reason,
        cast(null as string) as hours,
        load_id,
        line_number,
        is_rollover
    from {{ published_ref("fct_format_faults") }}
)

select
    notices.frontier_id,
    notices.date,
    periods.agent_id,
    -- Today's address, unless the frontier has since passed to another agent.
    coalesce(
        case when frontiers.agent_id = periods.agent_id then frontiers.contact_email else periods.contact_email end,
        agents.contact_email
    ) as contact_email,
    notices.kind,
    notices.reason,
    notices.hours,
    files.file,
    notices.line_number,
    notices.load_id,
    notices.is_rollover
from notices
left join {{ published_ref("dim_frontiers") }} as frontiers on notices.frontier_id = frontiers.frontier_id
left join {{ published_ref("dim_frontier_periods") }} as periods
    on notices.frontier_id = periods.frontier_id and notices.date between periods.valid_from and periods.valid_to
left join {{ published_ref("dim_files") }} as files on notices.load_id = files.load_id
left join {{ published_ref("dim_agents") }} as agents on periods.agent_id = agents.agent_id
