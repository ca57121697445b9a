-- DDV art. 14 to 17.
{% set no_date, no_text, no_int, no_kwh = "cast(null as date)", "cast(null as string)", "cast(null as int)", as_kwh("null") %}

with ungraded as (
    select ddv_frontier_id, date, 'deemed' as kind, contract_id, 'failed' as result, 'not_tested' as reason
    from {{ ref("int_deemed_tests") }}
    union all
    select ddv_frontier_id, date, 'past' as kind, {{ no_text }} as contract_id, result, {{ no_text }} as reason
    from {{ ref("stg_past_tests") }}
)

select
    ddv_frontier_id, date, 'second' as kind, contract_id, start_hour, hours, hourly_target_kwh,
    target_kwh, verified_kwh, result, reason, void_reason, declared_result, declared_at,
    requested_on, repeats_test_on, other_target_kwh, other_result
from {{ ref("int_second_tests") }}
-- Two requests that the CND met with one test are one test.
qualify row_number() over (partition by ddv_frontier_id, date order by {{ is_held("result") }} desc, requested_on desc) = 1
union all
select
    ddv_frontier_id, date, kind, contract_id, start_hour, hours, hourly_target_kwh,
    target_kwh, verified_kwh, result, reason, void_reason, declared_result, declared_at,
    {{ no_date }}, {{ no_date }}, {{ no_kwh }}, {{ no_text }}
from {{ ref("int_first_tests") }}
union all
select
    ddv_frontier_id, date, kind, contract_id, {{ no_int }}, {{ no_int }}, {{ no_kwh }},
    {{ no_kwh }}, {{ no_kwh }}, result, reason, {{ no_text }}, {{ no_text }}, cast(null as timestamp),
    {{ no_date }}, {{ no_date }}, {{ no_kwh }}, {{ no_text }}
from ungraded
