{# A concept's column of `fct_statement_lines`, in a query grouped by party: 0 with no such line, null if it is unknown. #}
{% macro concept_total(concept, column) -%}
    case when not bool_or(concept = '{{ concept }}' and {{ column }} is null)
        then sum(case when concept = '{{ concept }}' then {{ column }} else 0 end)
    end
{%- endmacro %}

{% macro net_total() %}{{ as_cop("case when count(amount_cop) = count(*) then sum(amount_cop) end") }}{% endmacro %}
