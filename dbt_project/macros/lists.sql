{# Lists, in DuckDB and in Spark. #}

{# An aggregate: a record of `columns` for each row, in no order. #}
{% macro gathered(columns) %}{{ return(adapter.dispatch("gathered")(columns)) }}{% endmacro %}
{% macro default__gathered(columns) %}list(struct_pack({{ columns }})){% endmacro %}
{% macro spark__gathered(columns) %}collect_list(struct({{ columns }})){% endmacro %}

{# In a select list: a row for each item. #}
{% macro each_item(list) %}{{ return(adapter.dispatch("each_item")(list)) }}{% endmacro %}
{% macro default__each_item(list) %}unnest({{ list }}){% endmacro %}
{% macro spark__each_item(list) %}explode({{ list }}){% endmacro %}

{# Whether two lists have an element in common. #}
{% macro share_any(list, other) %}{{ return(adapter.dispatch("share_any")(list, other)) }}{% endmacro %}
{% macro default__share_any(list, other) %}list_has_any({{ list }}, {{ other }}){% endmacro %}
{% macro spark__share_any(list, other) %}arrays_overlap({{ list }}, {{ other }}){% endmacro %}

{# The nth largest of some values, counted from 1. #}
{% macro nth_largest(values, n) %}{{ return(adapter.dispatch("nth_largest")(values, n)) }}{% endmacro %}
{% macro default__nth_largest(values, n) %}list_extract(list_reverse_sort(list_value({{ values }})), {{ n }}){% endmacro %}
{% macro spark__nth_largest(values, n) %}element_at(sort_array(array({{ values }}), false), cast({{ n }} as int)){% endmacro %}
