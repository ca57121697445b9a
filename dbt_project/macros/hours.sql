{# Hourly data has a row a day and a column an hour. In a pattern, HH stands for 01 to 24. #}

{% macro each_hour(pattern, separator=", ") -%}
    {%- set repeated = [] -%}
    {%- for hour in range(1, 25) -%}
        {%- do repeated.append(pattern | trim | replace("HH", "%02d" | format(hour))) -%}
    {%- endfor -%}
    {{ repeated | join(separator ~ "\n") }}
{%- endmacro %}

{# The same for the SQL inside a `call` block. #}
{% macro for_each_hour(separator=", ") %}{{ each_hour(caller(), separator) }}{% endmacro %}

{# A hash of `columns` and of a day's 24 values of one family. #}
{% macro day_fingerprint(columns, family="kwh") %}{{ fingerprint(columns ~ ", " ~ each_hour(family ~ "_HH")) }}{% endmacro %}

{# The rows of `relation` an hour at a time: `keys`, `hour`, and `name` from each family of columns `name_01..24`. #}
{% macro by_hour(relation, keys, names) -%}
    select {{ keys }}, cast(substr(hour_label, 2) as int) as hour, {{ names | join(", ") }}
    from (select {{ keys }}, {{ each_hour(names | join("_HH, ") ~ "_HH") }} from {{ relation }}) as days
    unpivot include nulls (
        {%- if names | length == 1 %}
        {{ names[0] }} for hour_label in ({{ each_hour(names[0] ~ "_HH as hHH") }})
        {%- else %}
        ({{ names | join(", ") }}) for hour_label in ({{ each_hour("(" ~ names | join("_HH, ") ~ "_HH) as hHH") }})
        {%- endif %}
    )
{%- endmacro %}

{# `apportion` over a row's hours, with no row an hour to sort. Adds `share_kwh_01..24` to `relation`: `total_kwh` split
   by `weight_kwh_01..24` into whole Wh that add up, on a tie to the earlier hour. With no weight, the hours weigh the same. #}
{% macro apportion_hours(relation, total_kwh) -%}
    with weighed as (
        select *, {{ wh(total_kwh) }} as total_wh, {{ wh("nullif(" ~ each_hour("weight_kwh_HH", " +") ~ ", 0)") }} as weights
        from {{ relation }}
    ),
    multiplied as (
        select
            *,
            coalesce(weights, 24) as divisor,
            {{ each_hour(wide("total_wh") ~ " * case when weights is null then 1 else " ~ wh("weight_kwh_HH") ~ " end as product_HH") }}
        from weighed
    ),
    floored as (
        select
            *,
            {{ each_hour(quotient("product_HH", "divisor") ~ " as floor_HH") }},
            {{ each_hour("cast(product_HH % divisor as bigint) * 24 - HH as claim_HH") }}
        from multiplied
    ),
    counted as (
        select *, total_wh - ({{ each_hour("floor_HH", " +") }}) as left_wh from floored
    ),
    cut as (
        select *, {{ nth_largest(each_hour("claim_HH"), "left_wh + 1") }} as first_unmet_claim from counted
    )
    select *, {{ each_hour(kwh("floor_HH + case when claim_HH > first_unmet_claim then 1 else 0 end") ~ " as share_kwh_HH") }}
    from cut
{%- endmacro %}

{# Some hours of a day as one number, with a bit for each. #}
{% macro hour_bit(hour) %}(cast(1 as bigint) << ({{ hour }} - 1)){% endmacro %}
{% macro has_hour(hour_bits, hour) %}(({{ hour_bits }} & {{ hour_bit(hour) }}) != 0){% endmacro %}
