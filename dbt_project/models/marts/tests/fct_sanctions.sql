-- DDV art. 17.
with bans as (
    select ddv_frontier_id, start_date, end_date, cast(null as string) as inherited_from from {{ ref("int_bans") }}
    union all
    select ddv_frontier_id, start_date, end_date, inherited_from from {{ ref("int_inherited_bans") }}
),

longest_bans as (
    select * from bans
    qualify row_number() over (partition by ddv_frontier_id, start_date order by end_date desc, inherited_from asc nulls first) = 1
),

periods as (
    select
        ddv_frontier_id,
        'failed_test' as sanction,
        start_date,
        case when count(end_date) = count(*) then max(end_date) end as end_date,
        cast(null as string) as inherited_from
    from {{ ref("int_failed_test_zeros") }}
    group by ddv_frontier_id, start_date
    union all
    select ddv_frontier_id, 'three_failures' as sanction, start_date, end_date, inherited_from from longest_bans
    union all
    select
        ddv_frontier_id,
        'earlier_cancellation' as sanction,
        cancelled_on as start_date,
        {{ add_months("cancelled_on", param("earlier_cancellation_months", "cancelled_on")) }} - 1 as end_date,
        null
    from {{ ref("int_premises") }}
    where cancelled_on <= {{ through() }}
),

causes as (
    select ddv_frontier_id, sanction, start_date, {{ joined("test", ", ", "test") }} as tests
    from (select *, concat(cast(test_date as string), ' ', kind) as test from {{ ref("fct_sanction_tests") }}) as named
    group by ddv_frontier_id, sanction, start_date
)

select
    periods.ddv_frontier_id,
    periods.sanction,
    periods.start_date,
    periods.end_date,
    causes.tests,
    periods.inherited_from
from periods
left join causes
    on periods.ddv_frontier_id = causes.ddv_frontier_id and periods.sanction = causes.sanction
    and periods.start_date = causes.start_date
