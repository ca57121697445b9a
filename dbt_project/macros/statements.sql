{# A concept's column of `fct_statement_lines`, in a query grouped by party: 0 with no such line, null if it is unknown. #}
{% macro concept_total(concept, column) -%}
    case when not bool_or(concept = '{{ concept }}' and {{ column }} is null)
        then sum(case when concept = '{{ concept }}' then {{ column }} else 0 end)
    end
{%- endmacro %}

{% macro net_total() %}{{ as_cop(known_sum("amount_cop")) }}{% endmacro %}

{# An aggregate: all that leaves a total provisional, split by spaces. Null with nothing. #}
{% macro provisional_reason(reasons) -%}
    nullif(concat_ws(' '
        {%- for reason in ["missing_demand", "missing_exchange_rate", "missing_generation", "missing_price", "pending_offer"] -%}
            , max(case when contains({{ reasons }}, '{{ reason }}') then '{{ reason }}' end)
        {%- endfor -%}
    ), '')
{%- endmacro %}
