-- DDV art. 8: baselines follow one another with no gap, since a day with none would drop out of verification unseen.
with found as (
    select ddv_frontier_id, count(*) as day_count from {{ ref("fct_baseline_days") }}
    group by ddv_frontier_id
)

select premises.ddv_frontier_id, found.day_count
from {{ ref("int_premises") }} as premises
left join found on premises.ddv_frontier_id = found.ddv_frontier_id
where premises.registered_on <= {{ through() }} and coalesce(found.day_count, 0) != (
    {{ days_between("greatest(premises.registered_on, " ~ dawn() ~ ")", through()) }} + 1
)
