-- DDV art. 17.
with periods as (
    select
        ddv_frontier_id,
        'failed_test' as sanction,
        start_date,
        case when count(end_date) = count(*) then max(end_date) end as end_date
    from {{ ref("int_failed_test_zeros") }}
    group by ddv_frontier_id, start_date
    union all
    select ddv_frontier_id, 'three_failures' as sanction, start_date, end_date from {{ ref("int_bans") }}
    union all
    select
        ddv_frontier_id,
        'earlier_cancellation' as sanction,
        cancelled_on as start_date,
        {{ add_months("cancelled_on", param("earlier_cancellation_months", "cancelled_on")) }} - 1 as end_date
    from {{ ref("int_premises") }}
    where cancelled_on <= {{ through() }}
),

{% set test_name = "concat(cast(test_date as string), ' ', kind)" %}
causes as (
    select ddv_frontier_id, sanction, start_date, {{ joined(test_name, ", ", test_name) }} as tests
    from {{ ref("fct_sanction_tests") }}
    group by ddv_frontier_id, sanction, start_date
)

select
    periods.*,
    causes.tests
from periods
left join causes
    on periods.ddv_frontier_id = causes.ddv_frontier_id and periods.sanction = causes.sanction
    and periods.start_date = causes.start_date
