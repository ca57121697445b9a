{# `ref` for a mart that is a view. Its SQL is published as it stands, in another database, so it names no database. #}
{% macro published_ref(name) %}{{ return(ref(name).include(database=false, schema=false)) }}{% endmacro %}
