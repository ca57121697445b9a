-- Study, 3.1.1: the weeks for which the decomposition is needed. A meter lost in midweek starts another.
{{ config(tags=["earlier"]) }}

with activations as (
    select activations.ddv_frontier_id, activations.date, days.date - (days.weekday - 1) as monday
    from {{ ref("stg_ddv_2010_activations") }} as activations
    inner join {{ ref("dim_days") }} as days on activations.date = days.date
    where activations.method = 'baseline'
),

losses as (
    select ddv_frontier_id, valid_to + 1 as date from {{ ref("dim_member_periods") }}
    where valid_to < {{ through() }}
),

weeks as (
    select
        activations.ddv_frontier_id,
        coalesce(max(case when losses.date <= activations.date then losses.date end), activations.monday) as calculated_on,
        coalesce(min(case when losses.date > activations.date then losses.date - 1 end), activations.monday + 6) as valid_until
    from activations
    left join losses
        on activations.ddv_frontier_id = losses.ddv_frontier_id and losses.date between activations.monday and activations.monday + 6
    group by activations.ddv_frontier_id, activations.date, activations.monday
)

select distinct * from weeks
