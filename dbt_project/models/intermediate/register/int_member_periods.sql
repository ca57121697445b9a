-- DDV art. 3 and 8.4: only users are members. Spans that follow on one another are one membership.
{{ config(tags=["readings"]) }}

with spans as (
    select *, coalesce(valid_from > (lag(valid_to) over in_order) + 1, true) as is_new
    from {{ ref("int_listed_frontiers") }}
    where is_user
    window in_order as (partition by is_outlook, ddv_frontier_id, frontier_id order by valid_from)
),

memberships as (
    select *, max(case when is_new then valid_from end) over in_order as joined_on
    from spans
    window in_order as (partition by is_outlook, ddv_frontier_id, frontier_id order by valid_from)
)

select is_outlook, ddv_frontier_id, frontier_id, joined_on as valid_from, max(valid_to) as valid_to
from memberships
group by is_outlook, ddv_frontier_id, frontier_id, joined_on
