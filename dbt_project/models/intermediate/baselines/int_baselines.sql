-- DDV Anexo 1, for each calculation and day type. macros/rrmse.sql has the exact arithmetic, with a worked example.
with samples as (
    select
        ddv_frontier_id,
        calculated_on,
        day_type,
        count(used_kwh) as n,
        -- 1: the estimate is the simple mean of the sample's days.
        {{ mean_kwh("used_kwh") }} as estimate_kwh,
        -- 1.2: its error is the RRMSE, which these two give.
        {{ total_of("used_kwh") }} as total,
        {{ scatter_of("used_kwh") }} as scatter
    from {{ all_samples() }} as sample_days
    group by ddv_frontier_id, calculated_on, day_type
),

estimates as (
    select
        dates.*,
        day_types.day_type,
        count(samples.n) over (partition by dates.ddv_frontier_id, dates.calculated_on) > 0 as has_sample,
        coalesce(samples.n, 0) as n,
        samples.estimate_kwh,
        samples.total,
        samples.scatter
    from {{ ref("int_baseline_dates") }} as dates
    cross join {{ day_types() }}
    left join samples
        on dates.ddv_frontier_id = samples.ddv_frontier_id and dates.calculated_on = samples.calculated_on
        and day_types.day_type = samples.day_type
),

-- 1.3: the error decides how much of the estimate is the LBC.
tiers as (
    select
        *,
        case
            when not has_sample then 'short_history'
            when n = 0 then 'no_sample'
            when total = 0 then 'zero'
            -- 1.3a: up to 5%.
            when {{ rrmse_is_within("rrmse_full_limit", "calculated_on", "total", "scatter") }} then 'full'
            -- 1.3b: up to 20%.
            when {{ rrmse_is_within("rrmse_zero_limit", "calculated_on", "total", "scatter") }} then 'derated'
            -- 1.3c.
            else 'zero'
        end as tier
    from estimates
),

ours as (
    select
        *,
        cast(case tier
            when 'full' then estimate_kwh
            when 'derated' then {{ derated_estimate("n", "total", "scatter") }}
            else 0
        end as decimal(18, 3)) as lbc_kwh
    from tiers
)

-- Anexo 2, 1: the registered LBC is the official one in force, else ours. We calculate on every day on which an
-- official LBC starts or ends, so one figure holds from each calculation to the next.
select
    ours.ddv_frontier_id,
    ours.calculated_on,
    ours.day_type,
    ours.cause,
    ours.valid_until,
    cast(ours.n as int) as sample_days,
    ours.estimate_kwh,
    {{ rrmse("ours.total", "ours.scatter") }} as rrmse,
    ours.tier,
    ours.lbc_kwh,
    ours.lbc_kwh as computed_lbc_kwh,
    coalesce(official.lbc_kwh, ours.lbc_kwh) as registered_lbc_kwh,
    official.date is not null as is_official,
    official.date as official_date,
    official.version as official_version,
    official.file as official_file,
    official.line_number as official_line_number,
    official.load_id as official_load_id,
    {{ full_sample_end("ours.calculated_on") }} > {{ through() }} as is_provisional
from ours
left join {{ ref("int_official_baselines") }} as official
    on ours.ddv_frontier_id = official.ddv_frontier_id and ours.day_type = official.day_type
    and ours.calculated_on between official.date and coalesce(official.valid_until, {{ forever() }})
    and {{ setting("official_lbcs_rule") }}
