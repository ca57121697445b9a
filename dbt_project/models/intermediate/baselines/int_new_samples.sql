-- DDV Anexo 1, 1.1, for each stale calculation and day type. The [baseline] settings choose among its readings.
with days as (
    select * from {{ ref("int_sample_days") }}
),

-- Where most days of a type are 0, a 0 is normal.
zero_rules as (
    select
        ddv_frontier_id, calculated_on, day_type,
        {{ procedure("zero_days") }} = 'kept'
        or 2 * count(case when is_in_sample and measured_kwh = 0 then 1 end) > count(case when is_in_sample then 1 end)
            as is_zero_normal
    from days
    group by ddv_frontier_id, calculated_on, day_type
),

-- An event, or a 0 that is not normal, disturbs a day. The other days are ordinary.
sampled as (
    select ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event,
        is_event or (measured_kwh = 0 and not is_zero_normal) as is_disturbed
    from days
    inner join zero_rules using (ddv_frontier_id, calculated_on, day_type)
    where is_in_sample
),

ordinary as {{ never_stored() }} (
    select * from sampled
    where not is_disturbed
),

-- 1.1b: the lowest and the highest day go.
trimmed_before_replacing as (
    {{ lowest_and_highest("ordinary", "measured_kwh", "before_replacing") }}
),

ordinary_holidays as (
    select ddv_frontier_id, calculated_on, count(*) as holiday_count from ordinary
    where day_type = 'festivo'
    group by ddv_frontier_id, calculated_on
),

-- 1.1b: the latest holidays from before the sample make up for too few in it.
added_holidays as (
    select * from days
    left join ordinary_holidays using (ddv_frontier_id, calculated_on)
    where not is_in_sample and {{ procedure("holidays") }} = 'added'
    qualify
        coalesce(holiday_count, 0) + row_number() over (partition by ddv_frontier_id, calculated_on order by date desc)
        <= {{ param("baseline_festivo_days", "calculated_on") }}
),

undisturbed as (
    select ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event, coalesce(extreme, 'kept') as treatment
    from ordinary
    left join trimmed_before_replacing using (ddv_frontier_id, calculated_on, date)
    union all
    select ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event, 'added' as treatment from added_holidays
),

-- 1.1c: the latest earlier days that still count stand in for a disturbed day.
donors as (
    select sampled.*, undisturbed.measured_kwh as donor_kwh, undisturbed.date as donor_date
    from sampled
    left join undisturbed
        on sampled.ddv_frontier_id = undisturbed.ddv_frontier_id and sampled.calculated_on = undisturbed.calculated_on
        and sampled.day_type = undisturbed.day_type and sampled.date > undisturbed.date
        and undisturbed.treatment in ('kept', 'added') and (sampled.is_event or {{ procedure("zero_days") }} != 'dropped')
    where sampled.is_disturbed
    qualify
        row_number() over (partition by sampled.ddv_frontier_id, sampled.calculated_on, sampled.date order by undisturbed.date desc)
        <= {{ param("baseline_replacement_days", "sampled.calculated_on") }}
),

replaced as (
    select
        *,
        case when treatment in ('kept', 'added') then measured_kwh end as used_kwh,
        cast(null as date) as first_donor_date,
        cast(null as date) as last_donor_date
    from undisturbed
    union all
    select
        ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event,
        case when count(donor_kwh) > 0 then 'replaced' else 'dropped' end as treatment,
        {{ mean_kwh("donor_kwh") }} as used_kwh,
        min(donor_date) as first_donor_date,
        max(donor_date) as last_donor_date
    from donors
    group by ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event
),

-- 1.1b, where the procedure puts it after 1.1c: a replaced day can then go too.
trimmed_after_replacing as (
    {{ lowest_and_highest("replaced", "used_kwh", "after_replacing") }}
)

select
    ddv_frontier_id,
    calculated_on,
    date,
    day_type,
    measured_kwh,
    is_event,
    coalesce(extreme, treatment) as treatment,
    case when extreme is null then used_kwh end as used_kwh,
    first_donor_date,
    last_donor_date
from replaced
left join trimmed_after_replacing using (ddv_frontier_id, calculated_on, date)
