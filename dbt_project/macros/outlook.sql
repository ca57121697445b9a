{# The days ahead. The intermediate models go past `through`, and each settled mart takes its own part of them.

   Most rows rest only on what came before their own day, so that part is the rows up to `through`. Where a later filing
   would change an earlier row, such as a period's end or the version of an offer that binds, the model is computed for
   two cut-off dates. `is_outlook` is false in the rows known on `through`, and true in those that count every filing. #}

{% macro horizon() %}({{ through() }} + {{ param("outlook_days", through()) }}){% endmacro %}

{% macro cutoffs() %}(values (false, {{ through() }}), (true, {{ forever() }})) as cutoffs (is_outlook, cutoff){% endmacro %}
{% macro in_outlook(relation) %}(select * from {{ relation }} where is_outlook){% endmacro %}
{% macro in_settlement(relation) %}(select * from {{ relation }} where not is_outlook){% endmacro %}

{# The last day before a later change, as the settlement knows it: null if the change comes after `through`. #}
{% macro settled_end(last_day) %}case when {{ last_day }} < {{ through() }} then {{ last_day }} end{% endmacro %}
