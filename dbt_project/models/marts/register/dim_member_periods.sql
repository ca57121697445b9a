-- DDV art. 3 and 8.4: only users are members. Spans that follow on one another are one membership.
{{ config(tags=["readings"]) }}

with spans as (
    select
        *,
        coalesce(valid_from > (lag(valid_to) over (partition by ddv_frontier_id, frontier_id order by valid_from)) + 1, true)
            as is_new
    from {{ ref("int_listed_frontiers") }}
    where is_user
),

memberships as (
    select
        *,
        max(case when is_new then valid_from end) over (partition by ddv_frontier_id, frontier_id order by valid_from)
            as joined_on
    from spans
)

select ddv_frontier_id, frontier_id, joined_on as valid_from, max(valid_to) as valid_to
from memberships
group by ddv_frontier_id, frontier_id, joined_on
