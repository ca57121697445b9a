{# Runs the queries of these `grain` tests, and fails at the first that finds a row. dbt takes several times longer to
   start a test than DuckDB takes to run one of these, so a run's audit gives them to dbt as one operation. #}
{% macro check_grains(tests) %}
    {% for id in tests %}
        {% set test = graph.nodes[id] %}
        {% set arguments = dict(test.test_metadata.kwargs, model=ref(graph.nodes[test.attached_node].name)) %}
        {% if run_query("select count(*) from (" ~ test_grain(**arguments) ~ ") as failures")[0][0] %}
            {{ exceptions.raise_compiler_error(test.name ~ " found rows") }}
        {% endif %}
        {% do log("PASS " ~ test.name, info=true) %}
    {% endfor %}
{% endmacro %}
