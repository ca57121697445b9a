-- DDV art. 17: a sanction sets the effective LBC to 0 and leaves the registered one as it is.
with days as (
    select date, day_type from {{ ref("dim_days") }}
    where date between (select min(baselines.calculated_on) from {{ ref("int_baselines") }} as baselines) and {{ horizon() }}
),

sanctioned_days as (
    select
        sanctions.ddv_frontier_id,
        days.date,
        max_by(
            sanctions.sanction,
            case sanctions.sanction when 'earlier_cancellation' then 3 when 'three_failures' then 2 else 1 end
        ) as sanction
    from {{ in_outlook(ref("int_sanctions")) }} as sanctions
    inner join days on days.date between sanctions.start_date and coalesce(sanctions.end_date, {{ forever() }})
    group by sanctions.ddv_frontier_id, days.date
)

select
    baselines.ddv_frontier_id,
    days.date,
    baselines.day_type,
    baselines.calculated_on,
    baselines.computed_lbc_kwh,
    cast(case when sanctioned_days.sanction is null then baselines.registered_lbc_kwh else 0 end as decimal(18, 3)) as lbc_kwh,
    sanctioned_days.sanction,
    baselines.registered_lbc_kwh,
    baselines.is_official,
    baselines.is_provisional and not baselines.is_official as is_provisional
from {{ ref("int_baselines") }} as baselines
inner join days
    on baselines.day_type = days.day_type
    and days.date between baselines.calculated_on and coalesce(baselines.valid_until, {{ forever() }})
left join sanctioned_days
    on baselines.ddv_frontier_id = sanctioned_days.ddv_frontier_id and days.date = sanctioned_days.date
