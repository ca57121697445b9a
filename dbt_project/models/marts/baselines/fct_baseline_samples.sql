-- DDV Anexo 1, 1.1.

with days as (
    select * from {{ ref("int_sample_days") }}
),

-- Where most days of a type are 0, a 0 is normal.
zero_rules as (
    select
        ddv_frontier_id, calculated_on, day_type,
        2 * count(case when is_in_sample and measured_kwh = 0 then 1 end)
        > count(case when is_in_sample then 1 end) as is_zero_normal
    from days
    group by ddv_frontier_id, calculated_on, day_type
),

classed as (
    select
        *,
        is_in_sample and not is_event and (measured_kwh > 0 or is_zero_normal) as is_ordinary
    from days
    inner join zero_rules using (ddv_frontier_id, calculated_on, day_type)
),

extremes as (
    select
        ddv_frontier_id, calculated_on, day_type,
        count(case when is_ordinary then 1 end) as ordinary_days,
        min(case when is_ordinary then measured_kwh end) as lowest_kwh,
        max(case when is_ordinary then measured_kwh end) as highest_kwh
    from classed
    group by ddv_frontier_id, calculated_on, day_type
),

-- On a tie the earliest day goes; if all tie, the first is the lowest and the second the highest.
trimmed as (
    select
        ddv_frontier_id, calculated_on, day_type,
        date,
        case
            when measured_kwh = lowest_kwh and row_number() over ties = 1 then 'lowest'
            when measured_kwh = highest_kwh and row_number() over ties = case when lowest_kwh = highest_kwh then 2 else 1 end
                then 'highest'
        end as treatment
    from classed
    inner join extremes using (ddv_frontier_id, calculated_on, day_type)
    where
        is_ordinary and day_type != 'festivo' and measured_kwh in (lowest_kwh, highest_kwh)
        and ordinary_days >= {{ param("baseline_trim_minimum_days", "calculated_on") }}
    window ties as (partition by ddv_frontier_id, calculated_on, day_type, measured_kwh order by date)
),

undisturbed as (
    select ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event, coalesce(trimmed.treatment, 'kept') as treatment
    from classed
    left join trimmed using (ddv_frontier_id, calculated_on, day_type, date)
    where is_ordinary
    union all
    select ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event, 'added' as treatment
    from classed
    inner join extremes using (ddv_frontier_id, calculated_on, day_type)
    where not is_in_sample
    qualify
        ordinary_days + row_number() over (partition by ddv_frontier_id, calculated_on, day_type order by date desc)
        <= {{ param("baseline_festivo_days", "calculated_on") }}
),

disturbed as (
    select * from classed
    where is_in_sample and not is_ordinary
),

donors as (
    select
        disturbed.ddv_frontier_id,
        disturbed.calculated_on,
        disturbed.day_type,
        disturbed.date,
        disturbed.measured_kwh,
        disturbed.is_event,
        undisturbed.measured_kwh as donor_kwh,
        undisturbed.date as donor_date
    from disturbed
    left join undisturbed
        on disturbed.ddv_frontier_id = undisturbed.ddv_frontier_id and disturbed.calculated_on = undisturbed.calculated_on
        and disturbed.day_type = undisturbed.day_type and disturbed.date > undisturbed.date
        and undisturbed.treatment in ('kept', 'added')
    qualify row_number() over (
        partition by disturbed.ddv_frontier_id, disturbed.calculated_on, disturbed.date order by undisturbed.date desc
    ) <= {{ param("baseline_replacement_days", "disturbed.calculated_on") }}
)

select
    ddv_frontier_id,
    calculated_on,
    date,
    day_type,
    measured_kwh,
    is_event,
    treatment,
    case when treatment in ('kept', 'added') then measured_kwh end as used_kwh,
    cast(null as date) as first_donor_date,
    cast(null as date) as last_donor_date
from undisturbed
union all
select
    ddv_frontier_id,
    calculated_on,
    date,
    day_type,
    measured_kwh,
    is_event,
    case when count(donor_kwh) > 0 then 'replaced' else 'dropped' end as treatment,
    {{ mean_kwh("donor_kwh") }} as used_kwh,
    min(donor_date) as first_donor_date,
    max(donor_date) as last_donor_date
from donors
group by ddv_frontier_id, calculated_on, day_type, date, measured_kwh, is_event
union all
{{ still_valid(source("raw", "published_samples")) }}
