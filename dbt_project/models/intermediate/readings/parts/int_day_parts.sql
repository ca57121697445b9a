-- All that was sent for a meter's day that has parts, in the order in which the later rules, each with its length of interval.
{{ config(materialized="ephemeral") }}

with sent as (
    select
        frontier_id, date, meter, date as stored_date, load_id, line_number, reported_at, asic_version, is_register,
        cast(null as int) as lent_minute, cast(null as int) as lent_as_minute, opening_micro, closing_micro,
        is_part, interval_basis, interval_minutes, final_reason as reason, deadline, is_in_fault,
        multiplier_micro, whole_multiplier, stn_factor, {{ each_hour("wh_HH") }}
    from {{ ref("int_rival_reports") }}
    union all
    select
        frontier_id, date, meter, stored_date, load_id, line_number, reported_at, asic_version, is_register,
        lent_minute, lent_as_minute, case when lent_as_minute = 0 then micro end, case when lent_as_minute > 0 then micro end,
        false, 'register', null, null, null, null,
        null, null, null, {{ each_hour("cast(null as bigint)") }}
    from {{ ref("int_lent_midnights") }}
),

compared as (
    select
        *,
        coalesce(reason = 'late', false)
        or coalesce(reported_at > max(deadline) over meter_day, {{ setting("require_reported_at") }}) as is_late,
        {{ is_outranked("frontier_id, date, meter", "reason is null") }} as is_outranked,
        case when coalesce(interval_basis, '') not in ('single', 'register') then coalesce(interval_minutes, 60) end as known_minutes,
        bool_or(is_part) over meter_day as has_parts,
        bool_or(interval_basis = 'register' and lent_minute is null) over meter_day and (
            min(opening_micro) over meter_day < max(opening_micro) over meter_day
            or min(closing_micro) over meter_day < max(closing_micro) over meter_day
        ) as has_other_midnight
    from sent
    window meter_day as (partition by frontier_id, date, meter)
),

ordered as (
    select
        *,
        row_number() over (
            partition by frontier_id, date, meter
            order by
                case when is_outranked then asic_version end nulls last, load_id asc, reported_at asc nulls first,
                lent_minute is null asc, line_number asc, stored_date asc
        ) as position,
        min(known_minutes) over (
            partition by frontier_id, date, meter order by load_id range between unbounded preceding and 1 preceding
        ) as loaded_minutes,
        min(known_minutes) over meter_day as shortest_minutes,
        min(case when interval_basis = 'single' then interval_minutes end) over meter_day as single_minutes
    from compared
    where has_parts or has_other_midnight
    window meter_day as (partition by frontier_id, date, meter)
)

select
    *,
    case
        when interval_basis = 'register' then 0
        when interval_basis = 'single' then least(coalesce(loaded_minutes, shortest_minutes, 60), single_minutes)
        else interval_minutes
    end as minutes,
    -- Two lines an hour apart may be two hours, or two quarters.
    coalesce(is_part and interval_basis = 'spacing' and interval_minutes > loaded_minutes, false) as is_length_in_doubt,
    -- Any other reason lies in single intervals, which a later part may replace.
    case
        when reason = 'value_count' or {{ reason_rank("reason") }} = {{ reason_rank("'own'") }} then reason
        when is_late then 'late'
    end as flaw_of_all
from ordered
