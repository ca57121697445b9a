-- DDV art. 3 and 8.4: the days on which a premises lists a frontier, within the row's dates and the frontier's own.
-- A frontier that is not loaded is taken for a user, so that its premises is not measured without it.
{{ config(tags=["readings"]) }}

with listed as (
    select
        premises.is_outlook,
        listings.ddv_frontier_id,
        listings.frontier_id,
        greatest(listings.member_from, frontiers.valid_from, premises.valid_from, {{ dawn() }}) as valid_from,
        least(listings.member_to, frontiers.valid_to, premises.valid_to) as valid_to,
        coalesce({{ is_user("frontiers.kind") }}, true) as is_user
    from {{ ref("stg_ddv_frontiers") }} as listings
    inner join {{ ref("int_premises_states") }} as premises on listings.ddv_frontier_id = premises.ddv_frontier_id
    left join {{ ref("int_frontier_periods") }} as frontiers
        on listings.frontier_id = frontiers.frontier_id and premises.is_outlook = frontiers.is_outlook
    where not premises.is_deregistered
)

select * from listed
where valid_from <= valid_to
