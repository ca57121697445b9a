-- Of a register's readings sent for one moment the latest rules, but a part that is late or unusable corrects nothing.
-- Nor does one that would make the register fall, or its serial change, beside the readings that it leaves in place.
{{ config(materialized="ephemeral") }}

with readings as (
    {{ part_values("parts.minutes = 0") }}
),

tried as (
    select
        *,
        standing = 0 and row_number() over (
            partition by frontier_id, date, meter, is_register, minute order by standing asc, position desc
        ) = 1 as would_rule,
        count(case when standing = 0 then 1 end) over (partition by frontier_id, date, meter, is_register, minute) > 1 as has_rival
    from readings
),

fitted as (
    select
        *,
        would_rule and has_rival and (
            {%- for side, falls in [("behind", "<"), ("ahead", ">")] %}
            (max(case when would_rule then position end) over {{ side }} < position and (
                micro {{ falls }} max(case when would_rule then micro end) over {{ side }}
                or serial != max(case when would_rule then serial end) over {{ side }}
            )){{ " or" if loop.first }}
            {%- endfor %}
        ) as is_misfit
    from tried
    window
        behind as (partition by frontier_id, date, meter, is_register order by minute range between 60 preceding and 1 preceding),
        ahead as (partition by frontier_id, date, meter, is_register order by minute range between 1 following and 60 following)
),

judged as (
    select
        frontier_id, date, meter, position, minutes, is_register, multiplier_micro, whole_multiplier, stn_factor,
        minute, micro, line_number, serial, flaw,
        case when bool_or(is_misfit) over (partition by frontier_id, date, meter, position) then 1 else standing end as standing
    from fitted
)

select * from judged
qualify row_number() over (partition by frontier_id, date, meter, is_register, minute order by standing asc, position desc) = 1
