-- DDV art. 17.4: a ban follows the meters that its premises had at its last failure, into any premises registered later.
with bans as (
    select bans.ddv_frontier_id, bans.start_date, bans.end_date, premises.registered_on, max(failures.failed_on) as last_failed_on
    from {{ ref("int_bans") }} as bans
    inner join {{ ref("int_premises") }} as premises on bans.ddv_frontier_id = premises.ddv_frontier_id
    inner join {{ ref("int_counted_failures") }} as failures
        on bans.ddv_frontier_id = failures.ddv_frontier_id and bans.start_date = failures.month
    group by bans.ddv_frontier_id, bans.start_date, bans.end_date, premises.registered_on
),

inherited as (
    select distinct
        meters.is_outlook,
        heirs.ddv_frontier_id,
        greatest(bans.start_date, memberships.valid_from, heirs.registered_on) as start_date,
        least(bans.end_date, memberships.valid_to) as end_date,
        bans.ddv_frontier_id as inherited_from
    from bans
    inner join {{ ref("int_member_periods") }} as meters
        on bans.ddv_frontier_id = meters.ddv_frontier_id and bans.last_failed_on between meters.valid_from and meters.valid_to
    inner join {{ ref("int_member_periods") }} as memberships
        on meters.is_outlook = memberships.is_outlook and meters.frontier_id = memberships.frontier_id
    inner join {{ ref("int_premises") }} as heirs on memberships.ddv_frontier_id = heirs.ddv_frontier_id
    where {{ was_registered_before("bans", "heirs") }}
)

select * from inherited
where start_date <= end_date
