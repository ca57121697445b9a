with first_baselines as (
    select
        ddv_frontier_id,
        -- DDV art. 8.1.
        max(registered_lbc_kwh) > 0 as is_registrable
    from {{ ref("fct_registered_baselines") }}
    inner join {{ ref("int_premises") }} using (ddv_frontier_id)
    where calculated_on = registered_on
    group by ddv_frontier_id
),

fresh as (
    select ddv_frontier_id, count(*) as failures from {{ ref("int_fresh_failures") }}
    where month = last_day({{ through() }}) + 1 and failed_on <= {{ through() }}
    group by ddv_frontier_id
)

select
    premises.ddv_frontier_id,
    premises.name,
    periods.agent_id,
    premises.registered_on,
    periods.exports_surplus,
    premises.rd_from,
    premises.cancelled_on,
    cast(periods.member_count as bigint) as frontier_count,
    first_baselines.is_registrable,
    days.sanction,
    cast(greatest({{ param("ban_failed_tests", "next_count.date") }} - coalesce(fresh.failures, 0), 0) as int)
        as failures_to_ban
from {{ ref("int_premises") }} as premises
cross join (select last_day({{ through() }}) + 1 as date) as next_count
inner join {{ ref("dim_ddv_frontier_periods") }} as periods
    on premises.ddv_frontier_id = periods.ddv_frontier_id and {{ through() }} between periods.valid_from and periods.valid_to
left join first_baselines on premises.ddv_frontier_id = first_baselines.ddv_frontier_id
left join fresh on premises.ddv_frontier_id = fresh.ddv_frontier_id
left join {{ ref("fct_baseline_days") }} as days
    on premises.ddv_frontier_id = days.ddv_frontier_id and days.date = {{ through() }}
