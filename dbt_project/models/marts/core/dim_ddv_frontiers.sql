with first_baselines as (
    select
        ddv_frontier_id,
        -- DDV art. 8.1.
        max(lbc_kwh) > 0 as is_registrable
    from {{ ref("fct_baselines") }}
    where cause = 'registration'
    group by ddv_frontier_id
),

next_counts as (
    select ddv_frontier_id, count(*) as failures from {{ ref("int_fresh_failures") }}
    where month > {{ through() }}
    group by ddv_frontier_id
)

select
    premises.*,
    first_baselines.is_registrable,
    days.sanction,
    cast(greatest({{ param("ban_failed_tests", through()) }} - coalesce(next_counts.failures, 0), 0) as int) as failures_to_ban
from {{ ref("int_premises") }} as premises
left join first_baselines on premises.ddv_frontier_id = first_baselines.ddv_frontier_id
left join next_counts on premises.ddv_frontier_id = next_counts.ddv_frontier_id
left join {{ ref("fct_baseline_days") }} as days
    on premises.ddv_frontier_id = days.ddv_frontier_id and days.date = {{ through() }}
