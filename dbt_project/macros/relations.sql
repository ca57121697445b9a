{# Bare names, so that a view works in whatever database it is published to, and Spark needs no metastore. #}
{% macro ref(name) %}
    {{ return(builtins.ref(name).include(database=false, schema=false)) }}
{% endmacro %}

{% macro source(source_name, table_name) %}
    {{ return(builtins.source(source_name, table_name).include(database=false, schema=false)) }}
{% endmacro %}
