-- DDV art. 16.6c: a second test repeats the one that failed. Art. 16.8: one postponed to a later contract is
-- held at the larger of two targets, and graded against each.
with repeated as (
    select
        seconds.*,
        failures.date as repeats_test_on,
        coalesce(failures.hours, seconds.contract_hours) as own_hours,
        coalesce(failures.hourly_target_kwh, seconds.contract_hourly_target_kwh) as own_hourly_kwh
    from {{ ref("int_filed_tests") }} as seconds
    left join {{ ref("int_first_tests") }} as failures
        on seconds.ddv_frontier_id = failures.ddv_frontier_id and seconds.contract_id = failures.contract_id
        and {{ has_failed("failures.result", "failures.declared_result") }} and seconds.requested_on >= failures.date
    where seconds.kind = 'second'
    qualify row_number() over (
        partition by seconds.ddv_frontier_id, seconds.requested_on, seconds.scheduled_on order by failures.date desc
    ) = 1
),

carried as (
    select * from {{ ref("int_carried_tests") }}
    where is_outlook = (held_on > {{ through() }})
    qualify row_number() over (
        partition by ddv_frontier_id, held_on order by hours * hourly_target_kwh desc, failed_on desc
    ) = 1
),

compared as (
    select
        repeated.*,
        carried.failed_on as carried_from,
        carried.hours as carried_hours,
        carried.hourly_target_kwh as carried_hourly_kwh,
        cast(carried.hours * carried.hourly_target_kwh as decimal(18, 3)) as carried_kwh,
        cast(repeated.own_hours * repeated.own_hourly_kwh as decimal(18, 3)) as own_kwh
    from repeated
    left join carried on repeated.ddv_frontier_id = carried.ddv_frontier_id and repeated.date = carried.held_on
),

targeted as (
    select
        *,
        coalesce(cnd_hours, case when carried_kwh > own_kwh then carried_hours else own_hours end) as hours,
        coalesce(
            cnd_hourly_target_kwh, case when carried_kwh > own_kwh then carried_hourly_kwh else own_hourly_kwh end
        ) as hourly_target_kwh
    from compared
),

graded as (
    {{ grade_tests("targeted") }}
),

ruled as (
    {{ with_ruling_result("graded") }}
),

with_other_target as (
    select
        *,
        -- Where the CND lowered the test, nothing more than its target can be asked.
        case
            when carried_kwh is not null and target_kwh is not null and own_kwh > 0
                then least(carried_kwh, own_kwh, target_kwh)
        end as other_target_kwh
    from ruled
)

select
    ddv_frontier_id,
    date,
    requested_on,
    contract_id,
    start_hour,
    hours,
    hourly_target_kwh,
    target_kwh,
    verified_kwh,
    result,
    reason,
    computed_result,
    computed_reason,
    is_official,
    void_reason,
    declared_result,
    declared_at,
    coalesce(repeats_test_on, carried_from) as repeats_test_on,
    other_target_kwh,
    case
        when other_target_kwh is null then null
        when result = 'pending' then null
        -- An official pass at the larger target is one at the smaller too, unless that was declared failed on its own.
        when is_official and result = 'passed' and (other_declared_result is distinct from 'failed') then 'passed'
        when {{ failure_reason("other_target_kwh", "coalesce(other_declared_result, declared_result)") }} is null then 'passed'
        else 'failed'
    end as other_result
from with_other_target
