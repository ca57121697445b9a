{# Curve procedure 6.2, 6.3 and 6.6: the kinds whose curve comes from their own history. #}
{% macro has_history_curve(kind) %}{{ kind }} in ('end_user', 'own_consumption', 'auxiliary'){% endmacro %}
{% macro is_generation(kind) %}{{ kind }} in ('central_plant', 'small_plant'){% endmacro %}
{% macro is_measured(source) %}{{ source }} in ('meter', 'backup_meter'){% endmacro %}

{# Curve procedure 5.1, for `each_hour`. Null with no report or no range. #}
{% macro is_out_of_range(report, curve) -%}
    ({{ report }}.kwh_HH not between {{ curve }}.low_kwh_HH and {{ curve }}.high_kwh_HH)
{%- endmacro %}

{# A line's energy in an hour, for `each_hour`. Raw values and multipliers are in millionths. A whole multiplier,
   the usual kind, stays within 64 bits. #}
{% macro hour_wh(line) -%}
    case
        when {{ line }}.whole_multiplier is not null
            then {{ quotient(line ~ ".micro_HH * " ~ line ~ ".whole_multiplier + 500", 1000) }}
        else {{ divide_rounded(wide(line ~ ".micro_HH") ~ " * " ~ line ~ ".multiplier_micro", 1000000000) }}
    end
{%- endmacro %}

{# Why a line belongs to no frontier's day; null if it does. #}
{% macro line_rejection(line, frontier, file) -%}
    case
        when {{ line }}.line_problem is not null then {{ line }}.line_problem
        when {{ line }}.date > {{ file }}.loaded_on then 'future_date'
        when {{ frontier }}.frontier_id is null then 'unknown_frontier'
        when {{ line }}.date not between {{ frontier }}.start_date and {{ frontier }}.last_date then 'outside_frontier_dates'
    end
{%- endmacro %}
