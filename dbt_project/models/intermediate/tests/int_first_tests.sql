-- DDV art. 16.4 and 16.10: first tests, and activations, which count as such.
with filed as (
    select
        *,
        coalesce(cnd_hours, contract_hours) as hours,
        coalesce(cnd_hourly_target_kwh, contract_hourly_target_kwh) as hourly_target_kwh
    from {{ ref("int_filed_tests") }}
    where kind = 'first'
),

graded as (
    {{ grade_tests("filed") }}
),

reductions as (
    select contract_id, ddv_frontier_id, date, day_type, measured_kwh, reduction_kwh from {{ ref("int_frontier_reductions") }}
    union all
    select contract_id, ddv_frontier_id, date, day_type, null, null from {{ ref("int_activated_frontiers") }}
    where date > {{ through() }}
),

activations as (
    select
        reductions.*,
        {{ test_hours("quantities", "reductions.date") }} as test_hours,
        quantities.hourly_target_kwh
    from reductions
    inner join {{ ref("int_admitted_quantities") }} as quantities
        on reductions.contract_id = quantities.contract_id and reductions.ddv_frontier_id = quantities.ddv_frontier_id
        and reductions.day_type = quantities.day_type
    where quantities.hourly_target_kwh > 0
),

tests as (
    select
        ddv_frontier_id, date, kind, contract_id, start_hour, hours, hourly_target_kwh,
        target_kwh, verified_kwh, computed_result, computed_reason, void_reason, declared_result, declared_at
    from graded
    union all
    select
        ddv_frontier_id,
        date,
        'activation' as kind,
        contract_id,
        cast(null as int) as start_hour,
        test_hours as hours,
        hourly_target_kwh,
        target_kwh,
        reduction_kwh as verified_kwh,
        case when date > {{ through() }} then 'pending' when reduction_kwh >= target_kwh then 'passed' else 'failed' end as computed_result,
        case
            when date > {{ through() }} then null
            when measured_kwh is null then 'not_measured'
            when reduction_kwh < target_kwh then 'below_target'
        end as computed_reason,
        cast(null as string) as void_reason,
        cast(null as string) as declared_result,
        cast(null as timestamp) as declared_at
    from (select *, cast(test_hours * hourly_target_kwh as decimal(18, 3)) as target_kwh from activations) as targeted
),

ruled as (
    {{ with_ruling_result("tests") }}
)

select
    *,
    -- Art. 16.6 and 16.7: a failure that only the meter shows is known once the ASIC has verified it.
    case when {{ has_failed() }} then
        date + {{ param("second_test_request_days", "date") }} + case
            when result = 'pending' or reason in ('not_declared', 'declared_failed') then 0
            else {{ param("test_verification_days", "date") }}
        end
    end as request_deadline
from ruled
