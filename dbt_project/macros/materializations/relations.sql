{# The build database is private and made anew for each run, so a relation needs no backup, swap or grants.
   On Spark a table is a folder of Parquet behind a session view. #}

{% macro parquet_files(folders) %}{{ return(adapter.dispatch("parquet_files")(folders)) }}{% endmacro %}
{% macro default__parquet_files(folders) -%}
    read_parquet([{% for folder in folders %}'{{ (run_paths().bulk_pattern ~ "/" ~ folder) | replace("'", "''") }}/*.parquet'{{ ", " if not loop.last }}{% endfor %}], hive_partitioning = false)
{%- endmacro %}
{% macro spark__parquet_files(folders) -%}
    parquet.`{{ run_paths().bulk_pattern }}/{{ "{" ~ folders | join(",") ~ "}" }}`
{%- endmacro %}

{# Energy values never fit a dictionary, and a low limit makes DuckDB give one up sooner. #}
{% macro write_parquet(sql, folder, order_by) %}{{ return(adapter.dispatch("write_parquet")(sql, folder, order_by)) }}{% endmacro %}
{% macro default__write_parquet(sql, folder, order_by) -%}
    copy (select * from ({{ sql }}) as unsorted order by {{ order_by }}) to '{{ folder | replace("'", "''") }}'
    (format parquet, parquet_version v2, row_group_size 61440, row_groups_per_file 100000, dictionary_size_limit 2500, overwrite)
{%- endmacro %}
{% macro spark__write_parquet(sql, folder, order_by) -%}
    insert overwrite directory '{{ folder | replace("'", "\\'") }}' using parquet
    {% if order_by %}select * from ({{ sql }}) as unsorted sort by {{ order_by }}{% else %}{{ sql }}{% endif %}
{%- endmacro %}

{% macro replace_view(name, sql) %}
    {% call statement("main") -%}
        create or replace {{ "temporary " if target.type == "spark" }}view {{ name }} as {{ sql }}
    {%- endcall %}
{% endmacro %}

{% macro replace_table(name, sql) %}{{ return(adapter.dispatch("replace_table")(name, sql)) }}{% endmacro %}
{% macro default__replace_table(name, sql) %}
    {% call statement("main") %}create or replace table {{ name }} as {{ sql }}{% endcall %}
{% endmacro %}
{% macro spark__replace_table(name, sql) %}
    {% call statement("write") %}{{ write_parquet(sql, run_paths().tables ~ "/" ~ name, none) }}{% endcall %}
    {{ replace_view(name, "select * from parquet.`" ~ run_paths().tables_pattern ~ "/" ~ name ~ "`") }}
{% endmacro %}

{# A table that only its own model reads. DuckDB keeps it in memory as far as the limit allows. #}
{% macro replace_scratch(name, sql) %}
    {% if target.type == "spark" %}
        {{ replace_table(name, sql) }}
    {% else %}
        {% call statement("scratch") %}create or replace temp table {{ name }} as {{ sql }}{% endcall %}
    {% endif %}
{% endmacro %}
{% macro drop_scratch(name) %}
    {% call statement("drop") %}drop {{ "view" if target.type == "spark" else "table" }} if exists {{ name }}{% endcall %}
{% endmacro %}

{% macro run_paths() %}{{ return(fromjson(env_var("LINEABASE_PATHS"))) }}{% endmacro %}

{% macro seed_rows() %}
    {%- set rows = load_agate_table() -%}
    {%- do store_result("agate_table", response="OK", agate_table=rows) -%}
    select
    {%- for column in rows.column_names %}
        cast({{ column }} as {{ config.get("column_types").get(column, "string") }}) as {{ column }}{{ "," if not loop.last }}
    {%- endfor %}
    from (values
        {%- for row in rows %}
        ({% for cell in row %}'{{ cell | replace("'", "''") }}'{{ ", " if not loop.last }}{% endfor %}){{ "," if not loop.last }}
        {%- endfor %}
    ) as seed ({{ rows.column_names | join(", ") }})
{% endmacro %}

{% materialization table, adapter="duckdb" %}{{ replace_table(this.identifier, sql) }}{{ return({"relations": []}) }}{% endmaterialization %}
{% materialization table, adapter="spark" %}{{ replace_table(this.identifier, sql) }}{{ return({"relations": []}) }}{% endmaterialization %}
{% materialization view, adapter="duckdb" %}{{ replace_view(this.identifier, sql) }}{{ return({"relations": []}) }}{% endmaterialization %}
{% materialization view, adapter="spark" %}{{ replace_view(this.identifier, sql) }}{{ return({"relations": []}) }}{% endmaterialization %}
{% materialization seed, adapter="duckdb" %}{{ replace_table(this.identifier, seed_rows()) }}{{ return({"relations": []}) }}{% endmaterialization %}
{% materialization seed, adapter="spark" %}{{ replace_table(this.identifier, seed_rows()) }}{{ return({"relations": []}) }}{% endmaterialization %}
