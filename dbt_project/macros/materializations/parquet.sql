{# How each engine reads and writes a model stored as monthly Parquet. `bulk` is the run's fact of that name. #}

{% macro parquet_files(bulk, folders) %}{{ return(adapter.dispatch("parquet_files")(bulk, folders)) }}{% endmacro %}
{# DuckDB is told how many rows there are. It would guess from the first file, which for the curves is empty. #}
{% macro default__parquet_files(bulk, folders) -%}
    {%- set files -%}
        [{% for folder in folders %}'{{ (bulk.pattern ~ "/" ~ folder) | replace("'", "''") }}/*.parquet'{{ ", " if not loop.last }}{% endfor %}]
    {%- endset -%}
    read_parquet({{ files }}, hive_partitioning = false
    {%- if folders | length > 1 -%}
        , explicit_cardinality = {{ run_query("select sum(num_rows) from parquet_file_metadata(" ~ files ~ ")")[0][0] | int }}
    {%- endif -%}
    )
{%- endmacro %}
{% macro spark__parquet_files(bulk, folders) -%}
    parquet.`{{ bulk.pattern }}/{{ "{" ~ folders | join(",") ~ "}" }}`
{%- endmacro %}

{# Energy values never fit a dictionary, and a low limit makes DuckDB give one up sooner. #}
{% macro write_parquet(sql, folder, order_by) %}{{ return(adapter.dispatch("write_parquet")(sql, folder, order_by)) }}{% endmacro %}
{% macro default__write_parquet(sql, folder, order_by) -%}
    copy (select * from ({{ sql }}) as unsorted order by {{ order_by }}) to '{{ folder | replace("'", "''") }}'
    (format parquet, parquet_version v2, row_group_size 61440, row_groups_per_file 100000, dictionary_size_limit 2500, overwrite)
{%- endmacro %}
{% macro spark__write_parquet(sql, folder, order_by) -%}
    insert overwrite directory {{ spark_text(folder) }} using parquet
    select * from ({{ sql }}) as unsorted sort by {{ order_by }}
{%- endmacro %}

{# A table that only its own model reads. DuckDB keeps it in memory as far as the limit allows. #}
{% macro create_scratch(name, sql) %}{{ return(adapter.dispatch("create_scratch")(name, sql)) }}{% endmacro %}
{% macro default__create_scratch(name, sql) %}create temp table {{ name }} as {{ sql }}{% endmacro %}
{% macro spark__create_scratch(name, sql) -%}
    create table {{ name }} using parquet {{ spark_folder("scratch/" ~ name) }} as {{ sql }}
{%- endmacro %}
