-- DDV art. 17.4: the failures that the next monthly count will take, and the last count that each can enter.
with failures as (
    select
        ddv_frontier_id,
        month,
        failed_on,
        kind,
        count(*) over (partition by ddv_frontier_id) >= {{ param("ban_failed_tests", "month") }} as starts_ban
    from {{ ref("int_fresh_failures") }}
    semi join {{ ref("dim_ddv_frontiers") }} using (ddv_frontier_id)
    where month = last_day({{ through() }}) + 1 and failed_on <= {{ through() }}
)

select
    ddv_frontier_id,
    failed_on as date,
    kind,
    cast(count(*) as int) as failures,
    month as next_counted_on,
    -- Failures from before a ban are not counted again.
    case
        when starts_ban then month
        else {{ add_months(month_of("failed_on"), param("ban_window_months", "month")) }}
    end as last_counted_on
from failures
group by ddv_frontier_id, failed_on, kind, month, starts_ban
