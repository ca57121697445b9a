{# What a model may know of the run. A run passes it all in the var `run`, and the sandbox keeps the same in its database.
   A var of a fact's own name wins, which is how a unit test sets one. Parsing reads none, so one parse serves any run. #}
{% macro run_fact(name, while_parsing=none) %}
    {% if not execute %}{{ return(while_parsing) }}{% endif %}
    {% if var.has_var(name) %}{{ return(var(name)) }}{% endif %}
    {% set facts = var("run", none) or fromjson(run_query("select lineabase_run()")[0][0]) %}
    {% set facts = facts.in_unit_tests if model and model.resource_type == "unit_test" else facts %}
    {% if name not in facts %}
        {{ exceptions.raise_compiler_error("There is no parameter or setting named '" ~ name ~ "'.") }}
    {% endif %}
    {{ return(facts[name]) }}
{% endmacro %}

{# A date of the run, as SQL. `baseline` and `precheck` keep compiled SQL, so theirs reads it from a
   variable of the session. They give no fact of that name, so a model that used it as it compiles would fail. #}
{% macro run_date(name) -%}
    {% if is_kept_sql() %}cast(getvariable('{{ name }}') as date){% else %}date '{{ run_fact(name) }}'{% endif %}
{%- endmacro %}
{% macro is_kept_sql() %}{{ return(var("is_excerpt", false)) }}{% endmacro %}

{% macro through() %}{{ run_date("through") }}{% endmacro %}
{% macro first_day() %}{{ run_date("first_day") }}{% endmacro %}

{# Where the last publication ended. A full build has 1995-01-01 and 0. #}
{% macro first_unpublished_day() %}{{ run_date("first_new_day") }}{% endmacro %}
{% macro last_published_load() -%}
    {{ "cast(getvariable('last_published_load') as bigint)" if is_kept_sql() else run_fact("last_published_load", 0) }}
{%- endmacro %}

{# Whether any file of an extract is loaded. A run builds the models tagged `needs_<kind>` only if so. #}
{% macro is_loaded(kind) %}{{ return(kind in run_fact("loaded", [])) }}{% endmacro %}

{# A switch or a number under [rules] in lineabase.toml, as SQL. #}
{% macro setting(name) %}{{ run_fact(name, false) | string | lower }}{% endmacro %}

{# A parameter's (valid_from, millionths), earliest first. A var gives one value for all days. #}
{% macro dated_values(name) %}
    {% set given = run_fact(name, 0) %}
    {{ return([["1995-01-01", (given * 1000000) | round | int]] if given is number else given) }}
{% endmacro %}

{# A parameter's value on a day, times `scale`, as an integer: comparisons with it are exact. #}
{% macro param(name, day, scale=1) -%}
    {%- set values = dated_values(name) if execute else [[none, 0]] -%}
    {%- set earliest = values[0][1] * scale // 1000000 -%}
    {%- if values | length == 1 -%}
        {{ earliest }}
    {%- else -%}
        (case
        {%- for valid_from, millionths in values[1:] | reverse %} when {{ day }} >= date '{{ valid_from }}' then {{ millionths * scale // 1000000 }}
        {%- endfor %} else {{ earliest }} end)
    {%- endif -%}
{%- endmacro %}

{# A parameter's highest value on any day: a constant bound that lets the engine skip files. #}
{% macro param_ceiling(name) -%}
    {{ dated_values(name) | map("last") | max // 1000000 if execute else 0 }}
{%- endmacro %}
