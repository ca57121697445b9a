{{ config(tags=["readings"]) }}

with days as (
    select
        date,
        holiday_name,
        -- The calendar starts on a Sunday.
        {{ days_between(dawn(), "date") }} % 7 as days_after_sunday
    from {{ source("raw", "calendar") }}
),

typed as (
    select
        *,
        case
            when days_after_sunday = 0 then 'domingo'
            when holiday_name is not null then 'festivo'
            when days_after_sunday = 6 then 'sabado'
            else 'laboral'
        end as day_type
    from days
)

select
    date,
    {{ month_of("date") }} as month,
    cast(year(date) as int) as year,
    cast(case days_after_sunday when 0 then 7 else days_after_sunday end as int) as weekday,
    day_type,
    case
        when day_type != 'laboral' then day_type
        when days_after_sunday = 1 then 'lunes'
        when days_after_sunday = 2 then 'martes'
        when days_after_sunday = 3 then 'miercoles'
        when days_after_sunday = 4 then 'jueves'
        else 'viernes'
    end as curve_day_type,
    holiday_name
from typed
