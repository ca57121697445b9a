{# Runs the queries of these `grain` tests, and fails if one finds a row. dbt takes several times longer to start a
   test than DuckDB takes to run one of these, so a run's audit gives them to dbt as one operation, ten to a query.
   A model stored as monthly Parquet, or a view over one, has a query and so the memory to itself. #}
{% macro check_grains(tests) %}
    {% set large, small = [], [] %}
    {% for id in tests %}
        {% set test = graph.nodes[id] %}
        {% set arguments = dict(test.test_metadata.kwargs, model=ref(graph.nodes[test.attached_node].name)) %}
        {% set query = "select 1 from (" ~ test_grain(**arguments) ~ ") as failures" %}
        {% do (large if arguments.get("rebuilt") or arguments.get("last") else small).append({"name": test.name, "query": query}) %}
    {% endfor %}
    {% for together in large | batch(1) | list + small | batch(10) | list %}
        {% set names = together | join(", ", "name") %}
        {% if run_query("select count(*) from (" ~ together | join(" union all ", "query") ~ ") as failures")[0][0] %}
            {{ exceptions.raise_compiler_error("one of these found rows: " ~ names) }}
        {% endif %}
        {% do log("PASS " ~ names, info=true) %}
    {% endfor %}
{% endmacro %}
