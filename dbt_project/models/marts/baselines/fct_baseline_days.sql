-- DDV art. 17: a sanction sets the effective LBC to 0 and leaves the computed one as it is.
with days as (
    select date, day_type from {{ ref("dim_days") }}
    where date <= {{ through() }}
),

sanctioned_days as (
    select
        sanctions.ddv_frontier_id,
        days.date,
        max_by(
            sanctions.sanction,
            case sanctions.sanction when 'earlier_cancellation' then 3 when 'three_failures' then 2 else 1 end
        ) as sanction
    from {{ ref("fct_sanctions") }} as sanctions
    inner join days on days.date between sanctions.start_date and coalesce(sanctions.end_date, {{ forever() }})
    group by sanctions.ddv_frontier_id, days.date
),

-- Frontiers share few periods, so the days are listed once a period.
periods as (
    select distinct calculated_on, coalesce(valid_until, {{ forever() }}) as last_date from {{ ref("fct_baselines") }}
),

period_days as (
    select periods.*, days.* from periods
    inner join days on days.date between periods.calculated_on and periods.last_date
)

select
    baselines.ddv_frontier_id,
    period_days.date,
    baselines.day_type,
    baselines.calculated_on,
    baselines.lbc_kwh as computed_lbc_kwh,
    {{ as_kwh("case when sanctioned_days.sanction is null then baselines.lbc_kwh else 0 end") }} as lbc_kwh,
    sanctioned_days.sanction
from {{ ref("fct_baselines") }} as baselines
inner join period_days
    on baselines.calculated_on = period_days.calculated_on and baselines.day_type = period_days.day_type
    and coalesce(baselines.valid_until, {{ forever() }}) = period_days.last_date
left join sanctioned_days
    on baselines.ddv_frontier_id = sanctioned_days.ddv_frontier_id and period_days.date = sanctioned_days.date
