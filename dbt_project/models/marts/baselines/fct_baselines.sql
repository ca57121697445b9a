-- DDV Anexo 1, 1.2 and 1.3. On whole Wh, RRMSE² = spread / total², so the tier is decided exactly.
-- The limits are in ten-thousandths.
with moments as (
    select
        ddv_frontier_id,
        calculated_on,
        day_type,
        count(used_kwh) as n,
        sum({{ wide(wh("used_kwh")) }}) as total,
        sum({{ wide(wh("used_kwh")) }} * {{ wh("used_kwh") }}) as squares
    from {{ ref("fct_baseline_samples") }}
    group by ddv_frontier_id, calculated_on, day_type
),

spreads as (
    select
        dates.*,
        day_types.day_type,
        coalesce(moments.n, 0) as n,
        moments.total,
        moments.n * moments.squares - moments.total * moments.total as spread,
        count(moments.n) over (partition by dates.ddv_frontier_id, dates.calculated_on) > 0 as has_sample,
        {{ param("rrmse_full_limit", "dates.calculated_on", scale=10000) }} as full_limit,
        {{ param("rrmse_zero_limit", "dates.calculated_on", scale=10000) }} as zero_limit
    from {{ ref("int_baseline_dates") }} as dates
    cross join {{ day_types() }}
    left join moments
        on dates.ddv_frontier_id = moments.ddv_frontier_id and dates.calculated_on = moments.calculated_on
        and day_types.day_type = moments.day_type
),

tiered as (
    select
        *,
        case
            when not has_sample then 'short_history'
            when n = 0 then 'no_sample'
            when total = 0 then 'zero'
            when spread * 100000000 <= total * total * full_limit * full_limit then 'full'
            when spread * 100000000 <= total * total * zero_limit * zero_limit then 'derated'
            else 'zero'
        end as tier,
        {{ kwh(divide_rounded("total", "n")) }} as estimate_kwh,
        case when spread > 0 then {{ integer_root("(4 * spread - 1)") }} + 1 else 0 end as twice_root_ceiling
    from spreads
)

select
    ddv_frontier_id,
    calculated_on,
    day_type,
    cause,
    valid_until,
    cast(n as int) as sample_days,
    estimate_kwh,
    cast(sqrt(cast(spread as double)) / cast(nullif(total, 0) as double) as decimal(12, 9)) as rrmse,
    tier,
    -- (1 - RRMSE) x the estimate is (total - root of spread) / n, rounded once.
    cast(case tier
        when 'full' then estimate_kwh
        when 'derated' then {{ kwh(quotient("2 * total + n - twice_root_ceiling", "2 * n")) }}
        else 0
    end as decimal(18, 3)) as lbc_kwh
from tiered
