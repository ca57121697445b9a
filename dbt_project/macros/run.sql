{# What the pipeline tells dbt about this run. Variables of the environment, unlike vars, need no new parse. #}

{% macro through() -%}
    date '{{ env_var("LINEABASE_THROUGH", "2000-01-01") }}'
{%- endmacro %}

{% macro first_day() -%}
    date '{{ env_var("LINEABASE_FIRST_DAY", "1995-01-01") }}'
{%- endmacro %}

{# A switch under [rules] in lineabase.toml, as SQL. #}
{% macro setting(name) -%}
    {{ env_var("LINEABASE_RULE_" ~ name | upper, "false") }}
{%- endmacro %}

{# A parameter's value on a day, times `scale`, as an integer: comparisons with it are exact. #}
{% macro param(name, day, scale=1) -%}
    {%- if not execute -%}
        0
    {%- else -%}
        {%- set latest_first = fromjson(env_var("LINEABASE_PARAMETER_" ~ name | upper)) | reverse | list -%}
        {%- set in_force = [] -%}
        {%- for valid_from, millionths in latest_first[:-1] -%}
            {%- do in_force.append("when " ~ day ~ " >= date '" ~ valid_from ~ "' then " ~ millionths * scale // 1000000) -%}
        {%- endfor -%}
        {%- set earliest = latest_first[-1][1] * scale // 1000000 -%}
        {{ "(case " ~ in_force | join(" ") ~ " else " ~ earliest ~ " end)" if in_force else earliest }}
    {%- endif -%}
{%- endmacro %}

{# A parameter's highest value on any day: a constant bound that lets the engine skip files. #}
{% macro param_ceiling(name) -%}
    {{ fromjson(env_var("LINEABASE_PARAMETER_" ~ name | upper)) | map("last") | max // 1000000 if execute else 0 }}
{%- endmacro %}

{# Whether any file of an extract is loaded. Models tagged `needs_<kind>` are built only if so. #}
{% macro is_loaded(kind) %}{{ return(kind in env_var("LINEABASE_LOADED", "").split()) }}{% endmacro %}
