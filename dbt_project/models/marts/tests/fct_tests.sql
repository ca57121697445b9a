-- DDV art. 14 to 17.
with ungraded as (
    select ddv_frontier_id, date, 'deemed' as kind, contract_id, 'failed' as computed_result, 'not_tested' as computed_reason
    from {{ ref("int_deemed_tests") }}
    union all
    select ddv_frontier_id, date, 'past' as kind, cast(null as string) as contract_id, result, cast(null as string) as reason
    from {{ ref("stg_past_tests") }}
),

ruled as (
    {{ with_ruling_result("ungraded") }}
),

tests as (
    select
        ddv_frontier_id, date, 'second' as kind, contract_id, start_hour, hours, hourly_target_kwh,
        target_kwh, verified_kwh, result, reason, void_reason, declared_result, declared_at,
        requested_on, repeats_test_on, other_target_kwh, other_result, computed_result, computed_reason, is_official
    from {{ ref("int_second_tests") }}
    -- Two requests that the CND met with one test are one test.
    qualify row_number() over (partition by ddv_frontier_id, date order by {{ is_held("result") }} desc, requested_on desc) = 1
    union all
    select
        ddv_frontier_id, date, kind, contract_id, start_hour, hours, hourly_target_kwh,
        target_kwh, verified_kwh, result, reason, void_reason, declared_result, declared_at,
        null, null, null, null, computed_result, computed_reason, is_official
    from {{ ref("int_first_tests") }}
    union all
    select
        ddv_frontier_id, date, kind, contract_id, null, null, null,
        null, null, result, reason, null, null, null,
        null, null, null, null, computed_result, computed_reason, is_official
    from ruled
)

select
    tests.*,
    official.version as official_version,
    official.file as official_file,
    official.line_number as official_line_number,
    official.load_id as official_load_id
from tests
left join {{ ref("stg_official_tests") }} as official
    on tests.ddv_frontier_id = official.ddv_frontier_id and tests.date = official.date and tests.kind = official.kind
    and tests.is_official
where tests.date <= {{ through() }}
