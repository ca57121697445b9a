{# What differs between DuckDB and Spark in a model's SQL. Lists are in lists.sql. #}

{# A 38-digit integer. Widen before multiplying. #}
{% macro wide(value) %}{{ return(adapter.dispatch("wide")(value)) }}{% endmacro %}
{% macro default__wide(value) %}cast({{ value }} as hugeint){% endmacro %}
{% macro spark__wide(value) %}cast({{ value }} as decimal(38, 0)){% endmacro %}

{# Integer division, towards zero, whose result fits a bigint. #}
{% macro quotient(dividend, divisor) %}{{ return(adapter.dispatch("quotient")(dividend, divisor)) }}{% endmacro %}
{% macro default__quotient(dividend, divisor) %}cast(({{ dividend }}) // ({{ divisor }}) as bigint){% endmacro %}
{% macro spark__quotient(dividend, divisor) %}(({{ dividend }}) div ({{ divisor }})){% endmacro %}

{% macro days_between(earlier, later) %}{{ return(adapter.dispatch("days_between")(earlier, later)) }}{% endmacro %}
{% macro default__days_between(earlier, later) %}cast(({{ later }}) - ({{ earlier }}) as int){% endmacro %}
{% macro spark__days_between(earlier, later) %}datediff({{ later }}, {{ earlier }}){% endmacro %}

{# An aggregate: the values in order, as one text. #}
{% macro joined(value, separator, order_by) %}{{ return(adapter.dispatch("joined")(value, separator, order_by)) }}{% endmacro %}
{% macro default__joined(value, separator, order_by) %}string_agg({{ value }}, '{{ separator }}' order by {{ order_by }}){% endmacro %}
{% macro spark__joined(value, separator, order_by) -%}
    listagg({{ value }}, '{{ separator }}') within group (order by {{ order_by }})
{%- endmacro %}

{# An aggregate: the value, even a null, in the row of highest rank. #}
{% macro value_at_highest(value, rank) %}{{ return(adapter.dispatch("value_at_highest")(value, rank)) }}{% endmacro %}
{% macro default__value_at_highest(value, rank) %}arg_max_null({{ value }}, {{ rank }}){% endmacro %}
{% macro spark__value_at_highest(value, rank) %}max_by({{ value }}, {{ rank }}){% endmacro %}

{# In a select list: a row for each word of a text. #}
{% macro each_word(text) %}{{ return(adapter.dispatch("each_word")(text)) }}{% endmacro %}
{% macro default__each_word(text) %}unnest(string_split({{ text }}, ' ')){% endmacro %}
{% macro spark__each_word(text) %}explode(split({{ text }}, ' ')){% endmacro %}

{# A 64-bit hash. It tells what changed, and is never published. #}
{% macro fingerprint(columns) %}{{ return(adapter.dispatch("fingerprint")(columns)) }}{% endmacro %}
{% macro default__fingerprint(columns) %}hash({{ columns }}){% endmacro %}
{# Spark's hash skips a null, so a value that moved to the next column would look the same. #}
{% macro spark__fingerprint(columns) -%}
    xxhash64({{ columns }}{% for column in columns.split(",") %}, {{ column }} is null{% endfor %})
{%- endmacro %}

{# After a CTE's `as`. DuckDB gives a core to each part of the table that leads a query, so many rows made from a small
   table keep to one core unless they are stored first. A CTE that is read twice is stored unless it says not to. #}
{% macro stored_first() %}{{ return(adapter.dispatch("storage_hint")("materialized")) }}{% endmacro %}
{% macro never_stored() %}{{ return(adapter.dispatch("storage_hint")("not materialized")) }}{% endmacro %}
{% macro default__storage_hint(hint) %}{{ hint }}{% endmacro %}
{% macro spark__storage_hint(hint) %}{% endmacro %}

{# A query's single text value. DuckDB pushes a constant down to both sides of a join, but not a subquery's result. #}
{% macro text_from(query) %}{{ return(adapter.dispatch("text_from")(query)) }}{% endmacro %}
{% macro default__text_from(query) -%}
    {%- set digits = run_query("select 'x' || hex(coalesce((" ~ query ~ "), ''))")[0][0][1:] if execute else "" -%}
    decode(unhex('{{ digits }}'))
{%- endmacro %}
{% macro spark__text_from(query) %}({{ query }}){% endmacro %}
