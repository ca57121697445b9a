{# On Spark every table is a folder of Parquet in the build, where the next step finds it with no metastore.
   Spark would take a `[` in the path for a pattern. #}
{% macro spark__location_clause() %}{{ spark_folder("tables/" ~ model.alias) }}{% endmacro %}
{% macro spark_folder(name) -%}
    options (__globPaths__ 'false') location {{ spark_text(run_fact("build_folder") ~ "/" ~ name) }}
{%- endmacro %}

{# dbt-spark's own leaves quotes unescaped, writes an empty cell as 'None' and passes numbers through binary floats. #}
{% macro spark__load_csv_rows(model, agate_table) %}
    {% set sql %}
        insert overwrite {{ this }} values
        {%- set types = [] %}
        {%- for name in agate_table.column_names %}
            {%- do types.append(model.config.column_types.get(name) or adapter.convert_type(agate_table, loop.index0)) %}
        {%- endfor %}
        {%- for row in agate_table.rows %}
        ({% for cell in row %}cast({{ "null" if cell is none else spark_text(cell) }} as {{ types[loop.index0] }}){{ ", " if not loop.last }}{% endfor %})
        {{- "," if not loop.last }}
        {%- endfor %}
    {% endset %}
    {% do adapter.add_query(sql) %}
    {{ return(sql) }}
{% endmacro %}

{% macro spark_text(value) %}'{{ value | string | replace("\\", "\\\\") | replace("'", "\\'") }}'{% endmacro %}
