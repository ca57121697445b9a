{# Whether two energies are within `agreement_kwh` of each other, ends included. An unknown one agrees with none. #}
{% macro agree(one_kwh, other_kwh, day) -%}
    coalesce(abs({{ wh(one_kwh) }} - {{ wh(other_kwh) }}) <= {{ param("agreement_kwh", day, scale=1000) }}, false)
{%- endmacro %}

{# Energy at a price. No energy is worth 0, even where the price is unknown. #}
{% macro worth(energy_kwh, price, per=1) -%}
    case when {{ energy_kwh }} = 0 then {{ as_cop(0) }} else {{ value_of(energy_kwh, price, per) }} end
{%- endmacro %}
