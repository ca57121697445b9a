{% macro month_of(day) %}cast(date_trunc('month', {{ day }}) as date){% endmacro %}
{% macro add_months(day, months) %}cast({{ day }} + ({{ months }}) * interval '1' month as date){% endmacro %}
{% macro months_before(day, months) %}{{ add_months(day, "-" ~ months) }}{% endmacro %}
{% macro add_hours(day, hours) %}(cast({{ day }} as timestamp) + ({{ hours }}) * interval '1' hour){% endmacro %}
{% macro hours_before(day, hours) %}{{ add_hours(day, "-" ~ hours) }}{% endmacro %}

{# Ends of the open periods. #}
{% macro dawn() %}date '1995-01-01'{% endmacro %}
{% macro before_any_date() %}date '1899-12-31'{% endmacro %}
{% macro forever() %}date '2999-12-31'{% endmacro %}

{% macro day_types() -%}
    (values ('laboral'), ('sabado'), ('domingo'), ('festivo')) as day_types (day_type)
{%- endmacro %}
