{# Changes become periods. The first two macros read the window `in_order`, which sorts one subject's changes by `date`. #}

{# A cell as the latest change that filled it left it. #}
{% macro carried_on(column) -%}
    max_by({{ column }}, case when {{ column }} is not null then date end) over in_order
{%- endmacro %}

{% macro day_before_next_change() %}coalesce((lead(date) over in_order) - 1, {{ forever() }}){% endmacro %}

{# Orders two premises by registration, and on a tie by id. #}
{% macro was_registered_before(earlier, later) -%}
    ({{ earlier }}.registered_on < {{ later }}.registered_on
    or ({{ earlier }}.registered_on = {{ later }}.registered_on and {{ earlier }}.ddv_frontier_id < {{ later }}.ddv_frontier_id))
{%- endmacro %}

{# A parameter's whole `value` from each `first_day` to its `last_day`. The earliest holds for all days before it too. #}
{% macro parameter_periods(name) -%}
    select
        case when row_number() over in_order = 1 then {{ before_any_date() }} else date end as first_day,
        {{ day_before_next_change() }} as last_day,
        cast(value as int) as value
    from (select valid_from as date, value from {{ ref("dim_parameters") }} where name = '{{ name }}') as dated
    window in_order as (order by date)
{%- endmacro %}
