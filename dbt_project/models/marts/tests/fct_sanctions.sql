-- DDV art. 17.
with causes as (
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
from {{ in_settlement(ref("int_sanctions")) }} as periods
left join causes
    on periods.ddv_frontier_id = causes.ddv_frontier_id and periods.sanction = causes.sanction
    and periods.start_date = causes.start_date
