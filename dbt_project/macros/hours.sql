{# Bulk data has a row a day and a column an hour. In a pattern, HH stands for 01 to 24. #}

{% macro each_hour(pattern, separator=", ") -%}
    {%- set repeated = [] -%}
    {%- for hour in range(1, 25) -%}
        {%- do repeated.append(pattern | trim | replace("HH", "%02d" | format(hour))) -%}
    {%- endfor -%}
    {{ repeated | join(separator ~ "\n") }}
{%- endmacro %}

{# The same for the SQL inside a `call` block. #}
{% macro for_each_hour(separator=", ") %}{{ each_hour(caller(), separator) }}{% endmacro %}

{# A hash of `columns` and of a day's 24 values of one family. #}
{% macro day_fingerprint(columns, family="kwh") %}{{ fingerprint(columns ~ ", " ~ each_hour(family ~ "_HH")) }}{% endmacro %}

{# The rows of `relation` an hour at a time: `keys`, `hour`, and `name` from each family of columns `name_01..24`. #}
{% macro by_hour(relation, keys, names) -%}
    select {{ keys }}, cast(substr(hour_label, 2) as int) as hour, {{ names | join(", ") }}
    from (select {{ keys }}, {{ each_hour(names | join("_HH, ") ~ "_HH") }} from {{ relation }}) as days
    unpivot include nulls (
        {%- if names | length == 1 %}
        {{ names[0] }} for hour_label in ({{ each_hour(names[0] ~ "_HH as hHH") }})
        {%- else %}
        ({{ names | join(", ") }}) for hour_label in ({{ each_hour("(" ~ names | join("_HH, ") ~ "_HH) as hHH") }})
        {%- endif %}
    )
{%- endmacro %}
