-- Curve procedure 5.2 to 5.4: each report of the batch in Wh, with the first reason that makes it unusable.
{{ config(materialized="ephemeral") }}

with scope as (
    {{ batch_scope("frontier_id") }}
),

frontiers as (
    select
        frontiers.*,
        scope.from_date,
        cast({{ scaled("frontiers.multiplier", 6) }} as bigint) as multiplier_micro
    from {{ ref("stg_frontiers") }} as frontiers
    inner join scope on frontiers.frontier_id = scope.frontier_id
),

lines as (
    select
        lines.*,
        files.asic_version,
        frontiers.kind,
        case when lines.is_register then frontiers.multiplier_micro else 1000000 end as multiplier_micro,
        case
            when not lines.is_register then 1
            when frontiers.multiplier_micro % 1000000 = 0 then {{ quotient("frontiers.multiplier_micro", 1000000) }}
        end as whole_multiplier,
        greatest({{ each_hour("lines.micro_HH") }}) as highest_micro
    from {{ source("raw", "readings") }} as lines
    inner join frontiers on lines.frontier_id = frontiers.frontier_id
    inner join {{ ref("dim_files") }} as files on lines._load_id = files.load_id
    where
        {{ in_batch("lines.date") }}
        and lines.date <= {{ through() }}
        and lines.date >= frontiers.from_date
        and {{ line_rejection("lines", "frontiers", "files") }} is null
),

gated as (
    select
        lines.*,
        coalesce(
            faults.reason,
            -- Past 100 GWh in an hour, ten times the country's demand, a value is no reading.
            case when {{ wide("lines.highest_micro") }} * lines.multiplier_micro > {{ 10 ** 20 }} then 'non_numeric' end
        ) as format_reason
    from lines
    left join {{ source("raw", "format_faults") }} as faults
        on lines._load_id = faults._load_id and lines._line = faults._line
        and lines.frontier_id = faults.frontier_id and lines.date = faults.date
),

in_wh as (
    select
        gated.frontier_id,
        gated.date,
        gated.meter,
        gated.reported_at,
        gated.asic_version,
        gated._load_id as load_id,
        gated._line as line_number,
        gated.kind,
        gated.format_reason,
        gated.conflicting_values,
        fault_days.date is not null as is_in_fault,
        {{ each_hour("case when gated.format_reason is null then " ~ hour_wh("gated") ~ " end as wh_HH") }}
    from gated
    left join {{ ref("int_fault_days") }} as fault_days
        on gated.frontier_id = fault_days.frontier_id and gated.date = fault_days.date
)

select
    *,
    case
        when format_reason is not null then format_reason
        when reported_at is null and {{ setting("require_reported_at") }} then 'late'
        when reported_at > {{ add_hours(
            "date + 1",
            "case when " ~ is_generation("kind") ~ " then " ~ param("generation_report_deadline_hours", "date")
            ~ " else " ~ param("report_deadline_hours", "date") ~ " end"
        ) }} then 'late'
        when is_in_fault and meter = 'main' and greatest({{ each_hour("wh_HH") }}) = 0 then 'meter_fault'
        when conflicting_values > 0 then 'conflicting_duplicate'
    end as reason
from in_wh
