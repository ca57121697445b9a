-- The X-of-Y family: the days that each rule averages for each frontier and day.
-- `backtest` always runs this on DuckDB. A list a day, unlike a row for each pair of days, stays small.
-- The linter takes a lambda's argument for a table. -- noqa: disable=RF03
{{ config(tags=["backtest"]) }}

with days as (
    select
        *,
        case like_days
            when 'weekday' then case when day_type = 'festivo' then 8 else weekday end
            when 'day_type' then case when day_type = 'festivo' then 8 else greatest(weekday, 5) end
            when 'day_class' then case when day_type = 'festivo' then 7 else greatest(weekday, 5) end
        end as like_group
    from {{ source("lab", "days") }}
    cross join {{ source("lab", "rules") }}
),

-- The frame ends on the like day before, so no day is ever part of its own baseline.
latest as (
    select
        *,
        list(struct_pack(wh, day)) over (
            partition by rule_id, frontier, like_group order by day
            rows between last_days preceding and 1 preceding
        ) as like_list
    from days
),

recent as (
    select *, list_filter(like_list, lambda other: other.day >= day - within_days) as recent_list
    from latest
),

totalled as (
    select *, list_sum(list_transform(recent_list, lambda other: other.wh)) as recent_wh, len(recent_list) as recent_days
    from recent
),

pools as (
    select *, list_sort(list_filter(recent_list, lambda other: other.wh * recent_days >= low_share * recent_wh)) as pool
    from totalled
),

-- With fewer than Y days, the middle is trimmed as usual while a day is left, and the others keep up to X.
trimmed as (
    select
        *,
        case keep
            when 'highest' then greatest(len(pool) - keep_days, 0)
            when 'middle' then least((last_days - keep_days) // 2, (len(pool) - 1) // 2)
            else 0
        end as skipped_days
    from pools
    where len(pool) >= minimum_days
)

select
    rule_id,
    frontier,
    day,
    day_type,
    list_transform(pool, lambda other: other.day) as days,
    skipped_days,
    case keep when 'middle' then len(pool) - 2 * skipped_days else least(len(pool), keep_days) end as kept_days
from trimmed
