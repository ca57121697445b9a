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
