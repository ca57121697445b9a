{# Lists, in DuckDB and in Spark. In a condition or an expression over a list, `item` is the element. #}

{# An aggregate: a record of `columns` for each row, in no order. #}
{% macro gathered(columns) %}{{ return(adapter.dispatch("gathered")(columns)) }}{% endmacro %}
{% macro default__gathered(columns) %}list(struct_pack({{ columns }})){% endmacro %}
{% macro spark__gathered(columns) %}collect_list(struct({{ columns }})){% endmacro %}

{% macro sorted(list) %}{{ return(adapter.dispatch("sorted")(list)) }}{% endmacro %}
{% macro default__sorted(list) %}list_sort({{ list }}){% endmacro %}
{% macro spark__sorted(list) %}sort_array({{ list }}){% endmacro %}

{% macro items_where(list, condition) %}{{ return(adapter.dispatch("items_where")(list, condition)) }}{% endmacro %}
{% macro default__items_where(list, condition) %}list_filter({{ list }}, lambda item: {{ condition }}){% endmacro %}
{% macro spark__items_where(list, condition) %}filter({{ list }}, item -> {{ condition }}){% endmacro %}

{% macro each_item(list, expression) %}{{ return(adapter.dispatch("each_item")(list, expression)) }}{% endmacro %}
{% macro default__each_item(list, expression) %}list_transform({{ list }}, lambda item: {{ expression }}){% endmacro %}
{% macro spark__each_item(list, expression) %}transform({{ list }}, item -> {{ expression }}){% endmacro %}

{% macro item_count(list) %}{{ return(adapter.dispatch("item_count")(list)) }}{% endmacro %}
{% macro default__item_count(list) %}len({{ list }}){% endmacro %}
{% macro spark__item_count(list) %}cast(size({{ list }}) as bigint){% endmacro %}

{# The sum of a list of integers that is not empty. #}
{% macro item_sum(list) %}{{ return(adapter.dispatch("item_sum")(list)) }}{% endmacro %}
{% macro default__item_sum(list) %}cast(list_sum({{ list }}) as bigint){% endmacro %}
{% macro spark__item_sum(list) %}aggregate({{ list }}, 0L, (total, item) -> total + item){% endmacro %}

{# The sum of their squares, as a wide integer. Doubles are ten times quicker, and exact while the sum is below 2^53. #}
{% macro sum_of_squares(list) %}{{ return(adapter.dispatch("sum_of_squares")(list)) }}{% endmacro %}
{% macro default__sum_of_squares(list) -%}
    {%- set in_doubles = "list_dot_product(cast(" ~ list ~ " as double[]), cast(" ~ list ~ " as double[]))" -%}
    coalesce(
        {{ wide("nullif(cast(least(" ~ in_doubles ~ ", " ~ 2 ** 53 ~ ") as bigint), " ~ 2 ** 53 ~ ")") }},
        list_sum({{ each_item(list, wide("item") ~ " * item") }})
    )
{%- endmacro %}
{% macro spark__sum_of_squares(list) -%}
    aggregate({{ list }}, {{ wide(0) }}, (total, item) -> total + {{ wide("item") }} * item)
{%- endmacro %}

{# The first and third quartiles of a list of integers, linearly interpolated, as a list of doubles. #}
{% macro quartiles(list) %}{{ return(adapter.dispatch("quartiles")(list)) }}{% endmacro %}
{% macro default__quartiles(list) %}list_aggregate({{ list }}, 'quantile_cont', [0.25, 0.75]){% endmacro %}
{% macro spark__quartiles(list) -%}
    transform(array(sort_array({{ list }})), sorted -> transform(
        array(0.25d * (size(sorted) - 1), 0.75d * (size(sorted) - 1)),
        place -> sorted[cast(floor(place) as int)] * (1 - place % 1) + sorted[cast(ceil(place) as int)] * (place % 1)
    ))[0]
{%- endmacro %}

{# A list's element, counted from 1. #}
{% macro element(list, position) %}{{ return(adapter.dispatch("element")(list, position)) }}{% endmacro %}
{% macro default__element(list, position) %}list_extract({{ list }}, {{ position }}){% endmacro %}
{% macro spark__element(list, position) %}element_at({{ list }}, {{ position }}){% endmacro %}

{# Whether two lists have an element in common. #}
{% macro share_any(list, other) %}{{ return(adapter.dispatch("share_any")(list, other)) }}{% endmacro %}
{% macro default__share_any(list, other) %}list_has_any({{ list }}, {{ other }}){% endmacro %}
{% macro spark__share_any(list, other) %}arrays_overlap({{ list }}, {{ other }}){% endmacro %}
