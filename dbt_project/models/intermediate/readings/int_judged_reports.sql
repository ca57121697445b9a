-- Curve procedure 5.2 to 5.4: each report or part of the batch in Wh, with the first reason that makes it unusable.
{{ config(materialized="ephemeral") }}
{% set joins_parts = has_intervals() %}

with scope as (
    {{ batch_scope("frontier_id") }}
),

periods as (
    select
        periods.frontier_id,
        greatest(periods.valid_from, scope.from_date) as valid_from,
        periods.valid_to,
        periods.kind,
        cast({{ scaled("periods.multiplier", 6) }} as bigint) as multiplier_micro,
        {{ scaled("periods.loss_factor", 14) }} as loss_factor
    from {{ ref("dim_frontier_periods") }} as periods
    inner join scope on periods.frontier_id = scope.frontier_id
),

-- A report takes the multiplier of its operating day, and one at the STN that day's loss factor.
lines as (
    select
        lines.*,
        files.asic_version,
        files.run_number,
        periods.kind,
        case when lines.is_register then periods.multiplier_micro else 1000000 end as multiplier_micro,
        case
            when not lines.is_register then 1
            when periods.multiplier_micro % 1000000 = 0 then {{ quotient("periods.multiplier_micro", 1000000) }}
        end as whole_multiplier,
        case
            when files.is_at_stn or (lines.is_at_stn and {{ setting("aenc_is_at_stn") }}) then periods.loss_factor
        end as stn_factor,
        greatest({{ each_hour("lines.micro_HH") }}) as highest_micro
    from {{ source("raw", "readings") }} as lines
    inner join periods on lines.frontier_id = periods.frontier_id and lines.date between periods.valid_from and periods.valid_to
    inner join {{ ref("dim_files") }} as files on lines._load_id = files.load_id
    where
        {{ in_batch("lines.date") }} and lines.date <= {{ through() }}
        and lines.date <= files.loaded_on and lines.line_problem is null
        {% if joins_parts %}and not {{ is_lone_midnight("lines") }}{% endif %}
),

-- A register that opens at 0 and in hour 1 is back where the day before closed has lost its opening, not used energy.
resets as (
    select distinct opened._load_id, opened._line, opened.frontier_id, opened.date
    from {{ source("raw", "readings") }} as opened
    inner join {{ source("raw", "readings") }} as eve
        on opened.frontier_id = eve.frontier_id and opened.meter = eve.meter and opened.date - 1 = eve.date
    where
        {{ in_batch("opened.date") }} and opened.opening_micro = 0
        and eve.date between {{ batch_first_day() }} - 1 and {{ batch_last_day() }}
        and eve.opening_micro > 0 and eve.closing_micro > 0 and opened.micro_01 >= eve.closing_micro
    {% if joins_parts %}
    union distinct
    select opened._load_id, opened._line, opened.frontier_id, opened.date
    from {{ source("raw", "readings") }} as opened
    inner join {{ ref("int_register_eves") }} as eve
        on opened.frontier_id = eve.frontier_id and opened.meter = eve.meter and opened.date = eve.next_date
    where
        {{ in_batch("opened.date") }} and opened.opening_micro = 0 and opened.micro_01 >= eve.highest_micro
        and (eve.is_read_by_line or opened.interval_basis = 'register')
    {% endif %}
),

gated as (
    select
        lines.*,
        coalesce(
            faults.reason,
            case
                when {{ is_beyond_belief("lines.highest_micro", "lines.multiplier_micro") }} then 'non_numeric'
                when lines.is_estimated then 'sender_estimated'
                when resets.date is not null then 'register_reset'
                when lines.serials > 1 then 'meter_changed'
            end
        ) as format_reason
    from lines
    left join {{ source("raw", "format_faults") }} as faults
        on lines._load_id = faults._load_id and lines._line = faults._line
        and lines.frontier_id = faults.frontier_id and lines.date = faults.date
    left join resets
        on lines._load_id = resets._load_id and lines._line = resets._line
        and lines.frontier_id = resets.frontier_id and lines.date = resets.date
),

in_wh as (
    select
        gated.frontier_id,
        gated.date,
        gated.meter,
        gated.reported_at,
        gated.asic_version,
        gated.run_number,
        gated._load_id as load_id,
        gated._line as line_number,
        gated.reported_at > {{ report_deadline("gated.date", "gated.kind") }} as is_past_deadline,
        gated.format_reason,
        gated.conflicting_values,
        fault_days.date is not null as is_in_fault,
        coalesce(gated.is_part, false) as is_part,
        coalesce(gated.is_part or gated.interval_basis = 'register', false) as may_be_joined,
        {% if joins_parts %}
        {{ hours_given("gated") }} as hours_given,
        {{ report_deadline("gated.date", "gated.kind") }} as deadline,
        gated.interval_minutes, gated.interval_basis, gated.opening_micro, gated.closing_micro,
        gated.is_register, gated.multiplier_micro, gated.whole_multiplier, gated.stn_factor,
        {% else %}
        1 as hours_given,
        {% endif %}
        {% call for_each_hour() %}
            case when gated.format_reason is null then {{ hour_wh("gated") }} end as wh_HH
        {% endcall %}
    from gated
    left join {{ ref("int_fault_days") }} as fault_days
        on gated.frontier_id = fault_days.frontier_id and gated.date = fault_days.date
)

select
    *,
    case
        when format_reason is not null then format_reason
        when reported_at is null and {{ setting("require_reported_at") }} then 'late'
        when is_past_deadline then 'late'
        when {{ is_stuck() }} then 'meter_fault'
        when conflicting_values > 0 then 'conflicting_duplicate'
    end as reason
from in_wh
