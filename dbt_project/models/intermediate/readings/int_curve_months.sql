-- The batch's curves to make, each with the days that its history may come from (curve procedure 4.2 and 6.6).
{{ config(materialized="ephemeral") }}

with scope as (
    {{ batch_scope("frontier_id") }}
),

months as (
    select
        month,
        month - {{ param("curve_history_lag_days", "month") }} as history_end
    from {{ ref("dim_days") }}
    where date = month and {{ in_batch("month") }} and month between {{ month_of(first_day()) }} and {{ through() }}
)

select distinct
    frontiers.frontier_id,
    months.month,
    months.history_end - {{ param("curve_history_days", "months.month") }} + 1 as history_start,
    months.history_end
from scope
inner join {{ ref("dim_frontier_periods") }} as frontiers on scope.frontier_id = frontiers.frontier_id
inner join months
    on
        months.month between {{ month_of("frontiers.valid_from") }} and frontiers.valid_to
        and scope.from_date <= months.month
where {{ has_history_curve("frontiers.kind") }}
