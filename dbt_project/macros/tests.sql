{% macro is_held(result) %}{{ result }} in ('passed', 'failed'){% endmacro %}

{# A test that failed, or one after `through` that is bound to, being declared so. #}
{% macro has_failed(result="result", declared_result="declared_result") -%}
    ({{ result }} = 'failed' or ({{ result }} = 'pending' and {{ declared_result }} = 'failed'))
{%- endmacro %}

{# DDV art. 16.2 and 16.3: a test on a day lasts the hours that the daily quantity covers, at least 1. #}
{% macro test_hours(quantities, day) -%}
    cast(greatest(1, least({{ param("test_max_hours", day) }}, {{ quantities }}.covered_hours)) as int)
{%- endmacro %}

{# DDV art. 16.5: the last moment to declare the result of a test. #}
{% macro declaration_deadline() -%}
    {{ add_hours("date", "start_hour - 1 + hours + " ~ param("test_declaration_hours", "date")) }}
{%- endmacro %}

{# DDV art. 16.4 and 16.5: the first reason for which a filed test fails against a target; null if it passes. #}
{% macro failure_reason(target_kwh, declared_result="declared_result") -%}
    case
        when
            {{ declared_result }} is null or declared_at is null
            or declared_at > {{ declaration_deadline() }}
            then 'not_declared'
        when {{ declared_result }} = 'failed' then 'declared_failed'
        when not is_measured then 'not_measured'
        when verified_kwh < {{ target_kwh }} then 'below_target'
    end
{%- endmacro %}

{# DDV art. 16: grades the tests of a relation shaped like `int_filed_tests`, on their `hours` and `hourly_target_kwh`.
   One after `through` is `pending`, unless it is cancelled or void. #}
{% macro grade_tests(tests) -%}
    with delivered as (
        select
            tests.ddv_frontier_id, tests.date, tests.filed_on,
            {{ as_kwh("sum(hours.reduction_kwh)") }} as reduction_kwh,
            count(hours.measured_kwh) > 0 as is_measured
        from {{ tests }} as tests
        inner join {{ ref("fct_baseline_hours") }} as hours
            on tests.ddv_frontier_id = hours.ddv_frontier_id and tests.date = hours.date
            and hours.hour >= tests.start_hour and hours.hour < tests.start_hour + tests.hours
        group by tests.ddv_frontier_id, tests.date, tests.filed_on
    ),
    screened as (
        select
            *,
            case
                when cancelled then null
                when contract_id is null then 'no_contract'
                when is_activation_day then 'activation_day'
                when hourly_target_kwh = 0 then 'zero_target'
                when start_hour - 1 + hours > 24 then 'past_midnight'
            end as void_reason
        from {{ tests }}
        left join delivered using (ddv_frontier_id, date, filed_on)
        where date is not null
    ),
    measured as (
        select
            *,
            case when not cancelled and void_reason is null then {{ as_kwh("hours * hourly_target_kwh") }} end as target_kwh,
            case when not cancelled and void_reason is null then reduction_kwh end as verified_kwh
        from screened
    ),
    judged as (
        select
            *,
            case when target_kwh is not null and date <= {{ through() }} then {{ failure_reason("target_kwh") }} end as computed_reason
        from measured
    )
    select
        *,
        case
            when cancelled then 'cancelled'
            when void_reason is not null then 'void'
            when date > {{ through() }} then 'pending'
            when computed_reason is not null then 'failed'
            else 'passed'
        end as computed_result
    from judged
{%- endmacro %}
