-- The hours that the ruling intervals and readings give, in Wh: a row for each part that has a share in the hour.
{{ config(materialized="ephemeral") }}

with shares as (
    select
        frontier_id, date, meter, minutes, is_register, cast({{ quotient("minute", 60) }} + 1 as int) as hour, position,
        count(*) * minutes as covered_minutes,
        sum(micro) as micro,
        bool_or(is_power) as is_power,
        false as opens_at_zero,
        cast(null as string) as serial,
        min(line_number) as line_number,
        {{ first_reason("flaw") }} as flaw,
        max(standing) as standing,
        max(multiplier_micro) as multiplier_micro, max(whole_multiplier) as whole_multiplier, max(stn_factor) as stn_factor
    from {{ ref("int_ruling_intervals") }}
    group by 1, 2, 3, 4, 5, 6, 7
    union all
    -- A reading ends one hour and starts the next, and is half of what each needs.
    select
        frontier_id, date, meter, minutes, is_register, cast({{ quotient("minute", 60) }} + ends.hours_after as int), position,
        30, micro * ends.sign, false, minute = 0 and micro = 0, serial, line_number, flaw, standing,
        multiplier_micro, whole_multiplier, stn_factor
    from {{ ref("int_ruling_readings") }}
    cross join (values (0, 1), (1, -1)) as ends (hours_after, sign)
    where minute + ends.hours_after * 60 between 60 and 1440
),

hours as (
    select
        frontier_id, date, meter, hour, position, line_number, serial,
        minutes * 2 + cast(is_register as int) as series,
        sum(covered_minutes) over same_hour = 60 as is_whole,
        cast(case
            when bool_or(is_power) over same_hour then {{ quotient("sum(micro) over same_hour * minutes + 30", 60) }}
            else sum(micro) over same_hour
        end as bigint) as micro,
        bool_or(opens_at_zero) over same_hour as opens_at_zero,
        min(serial) over same_hour < max(serial) over same_hour as has_two_serials,
        {{ first_reason("flaw", "over same_hour") }} as sent_flaw,
        max(standing) over same_hour as standing,
        min(position) over same_hour as first_position,
        max(position) over same_hour as last_position,
        max(multiplier_micro) over same_hour as multiplier_micro,
        max(whole_multiplier) over same_hour as whole_multiplier,
        max(stn_factor) over same_hour as stn_factor
    from shares
    window same_hour as (partition by frontier_id, date, meter, minutes, is_register, hour)
),

checked as (
    select
        hours.*,
        case
            when {{ is_beyond_belief("hours.micro", "hours.multiplier_micro") }} then 'non_numeric'
            when hours.micro < 0 and coalesce(hours.sent_flaw, '') != 'non_numeric' then 'negative_energy'
            when hours.opens_at_zero and hours.micro >= eve.highest_micro then 'register_reset'
            when hours.has_two_serials then 'meter_changed'
        end as joined_flaw
    from hours
    left join {{ ref("int_register_eves") }} as eve
        on hours.frontier_id = eve.frontier_id and hours.date = eve.next_date and hours.meter = eve.meter
)

select
    frontier_id, date, meter, hour, series, position, line_number, serial, is_whole, standing, first_position, last_position,
    {{ first_of_reasons(["sent_flaw", "joined_flaw"]) }} as flaw,
    case when is_whole and sent_flaw is null and joined_flaw is null then {{ hour_wh(micro="micro") }} end as wh
from checked
