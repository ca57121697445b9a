{# Curve procedure 6.2, 6.3 and 6.6: the kinds whose curve comes from their own history. #}
{% macro has_history_curve(kind) %}{{ kind }} in ('end_user', 'own_consumption', 'auxiliary'){% endmacro %}
{# DDV art. 3: the kinds that can be members of a premises. #}
{% macro is_user(kind) %}{{ has_history_curve(kind) }}{% endmacro %}
{% macro is_generation(kind) %}{{ kind }} in ('central_plant', 'small_plant'){% endmacro %}
{% macro is_measured(source) %}{{ source }} in ('meter', 'backup_meter'){% endmacro %}

{# Curve procedure 5.1, for `each_hour`. Null with no report or no range. #}
{% macro is_out_of_range(report, curve) -%}
    ({{ report }}.kwh_HH not between {{ curve }}.low_kwh_HH and {{ curve }}.high_kwh_HH)
{%- endmacro %}

{# A line's energy in an hour, for `each_hour`. Raw values and multipliers are in millionths, and loss factors
   in 10^-14. A whole multiplier, the usual kind, stays within 64 bits. #}
{% macro hour_wh(line="", micro="micro_HH") -%}
    {%- set of = line ~ "." if line else "" -%}
    case
        when {{ of }}stn_factor is not null
            then {{ divide_rounded(wide(of ~ micro) ~ " * " ~ 10 ** 11, of ~ "stn_factor") }}
        when {{ of }}whole_multiplier is not null
            then {{ quotient(of ~ micro ~ " * " ~ of ~ "whole_multiplier + 500", 1000) }}
        else {{ divide_rounded(wide(of ~ micro) ~ " * " ~ of ~ "multiplier_micro", 1000000000) }}
    end
{%- endmacro %}

{# Resolución CREG 038 de 2014, Anexo 8: the last moment at which a day's report is on time. #}
{% macro report_deadline(day, kind) -%}
    case
        when {{ is_generation(kind) }} then {{ add_hours(day ~ " + 1", param("generation_report_deadline_hours", day)) }}
        else {{ add_hours(day ~ " + 1", param("report_deadline_hours", day)) }}
    end
{%- endmacro %}

{# Curve procedure 5.1, for `each_hour`: the agent confirmed that an hour outside its range is wrong. #}
{% macro is_confirmed_wrong(confirmed, report, curve) %}({{ confirmed }}.confirmed_HH and {{ is_out_of_range(report, curve) }}){% endmacro %}

{# Past 100 GWh in an hour, ten times the country's demand, a value is no reading. #}
{% macro is_beyond_belief(micro, multiplier_micro) %}{{ wide(micro) }} * {{ multiplier_micro }} > {{ 10 ** 20 }}{% endmacro %}

{# Curve procedure 5.4: a main meter gives only zeros inside a declared fault. #}
{% macro is_stuck() %}is_in_fault and meter = 'main' and greatest({{ each_hour("wh_HH") }}) = 0{% endmacro %}
