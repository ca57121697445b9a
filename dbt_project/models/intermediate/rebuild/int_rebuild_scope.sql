-- A frontier's rows are stale from the first day that any change since the last publication can affect.
with inputs as (
    select * from {{ ref("int_rebuild_inputs") }}
),

published_inputs as (
    select * from {{ source("raw", "published_inputs") }}
),

first_new_day as (
    select {{ first_unpublished_day() }} as from_date
),

changed_inputs as (
    (select * from inputs except select * from published_inputs)
    union all
    (select * from published_inputs except select * from inputs)
),

changed_frontiers as (
    select id, from_date from changed_inputs
    where key_name = 'frontier_id'
    union all
    -- A register's reading at midnight also closes the day before.
    select frontier_id as id, min(case when interval_basis = 'register' then date - 1 else date end) as from_date
    from {{ source("raw", "changed_reports") }}
    where date is not null and frontier_id is not null
    group by frontier_id
    union all
    select frontiers.frontier_id as id, first_new_day.from_date
    from {{ ref("stg_frontiers") }} as frontiers
    cross join first_new_day
),

with_upstream as (
    select id, from_date from changed_frontiers
    union all
    select frontiers.upstream_frontier_id as id, changed_frontiers.from_date
    from changed_frontiers
    inner join {{ ref("dim_frontier_periods") }} as frontiers on changed_frontiers.id = frontiers.frontier_id
    where frontiers.upstream_frontier_id is not null
),

changes as (
    select 'frontier_id' as key_name, id, from_date from with_upstream
    union all
    select key_name, id, from_date from changed_inputs
    where key_name = 'ddv_frontier_id'
    union all
    select 'ddv_frontier_id' as key_name, members.ddv_frontier_id as id, with_upstream.from_date
    from with_upstream
    inner join {{ ref("dim_member_periods") }} as members on with_upstream.id = members.frontier_id
),

earliest as (
    select key_name, id, min(from_date) as from_date
    from changes
    where from_date <= {{ through() }}
    group by key_name, id
)

select
    *,
    row_number() over (partition by key_name order by id) as position
from earliest
