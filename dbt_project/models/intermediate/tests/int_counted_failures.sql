-- DDV art. 17.4: each month's first day from registration on, with the failures of the whole months before it.
-- The months go to the horizon, and always include the next, to tell who is close to a ban.
select
    premises.ddv_frontier_id,
    months.month,
    failures.date as failed_on,
    failures.kind,
    row_number() over (partition by premises.ddv_frontier_id, months.month order by failures.date desc) as recency
from {{ ref("int_premises") }} as premises
inner join {{ ref("dim_days") }} as months on premises.registered_on <= months.date
left join {{ ref("int_test_results") }} as failures
    on premises.ddv_frontier_id = failures.ddv_frontier_id and failures.result = 'failed' and months.month > failures.date
    and failures.date >= {{ months_before("months.month", param("ban_window_months", "months.month")) }}
where months.date = months.month and months.month <= greatest(last_day({{ through() }}) + 1, {{ horizon() }})
