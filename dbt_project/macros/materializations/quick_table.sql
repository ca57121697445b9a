{# dbt's `table` for a run on DuckDB. A run's database is private and new, so a table needs no backup and no swap,
   which cost more than most of these queries do. Hooks and contracts work as in any table. #}
{% materialization quick_table, adapter="duckdb" %}
    {% set relation = this.incorporate(type="table") %}
    {% if pre_hooks %}
        {{ run_hooks(pre_hooks, inside_transaction=false) }}
        {{ run_hooks(pre_hooks) }}
    {% endif %}
    {% set needs_dbts_statement = config.get("sql_header") or model.constraints or model.columns.values() | selectattr("constraints") | list %}
    {% call statement("main") %}
        {% if needs_dbts_statement %}
            drop table if exists {{ relation }};
            {{ create_table_as(false, relation, sql) }}
        {% else %}
            create or replace table {{ relation }} as {{ sql }}
        {% endif %}
    {% endcall %}
    {# The table has the query's columns, and saves planning the query twice. #}
    {% if config.get("contract").enforced and not needs_dbts_statement %}
        {% do get_assert_columns_equivalent("select * from " ~ relation) %}
    {% endif %}
    {% if post_hooks %}
        {{ run_hooks(post_hooks) }}
        {{ run_hooks(post_hooks, inside_transaction=false) }}
    {% endif %}
    {{ return({"relations": [relation]}) }}
{% endmaterialization %}
