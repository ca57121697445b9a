{# Exact arithmetic. Decimals are added and compared as they are; products and quotients go through whole Wh and cents. #}

{% macro as_kwh(value) %}cast({{ value }} as decimal(18, 3)){% endmacro %}
{% macro as_cop(value) %}cast({{ value }} as decimal(20, 2)){% endmacro %}

{% macro wh(kwh) %}cast({{ as_kwh(kwh) }} * 1000 as bigint){% endmacro %}
{% macro kwh(wh) %}{{ as_kwh("cast(" ~ wh ~ " as decimal(18, 0)) * 0.001") }}{% endmacro %}
{% macro cents(cop) %}cast({{ as_cop(cop) }} * 100 as bigint){% endmacro %}
{% macro cop(cents) %}{{ as_cop("cast(" ~ cents ~ " as decimal(20, 0)) * 0.01") }}{% endmacro %}

{# A decimal of up to `places` places as a wide integer of that unit, and back. #}
{% macro scaled(value, places) -%}
    {{ wide("cast(" ~ value ~ " as decimal(" ~ (places + 10 if places < 10 else 18) ~ ", " ~ places ~ ")) * cast(" ~ 10 ** places ~ " as decimal(19, 0))") }}
{%- endmacro %}
{% macro unscaled(value, places) -%}
    cast(cast({{ value }} as decimal(19, 0)) * 0.{{ "0" * (places - 1) }}1 as decimal(18, {{ places }}))
{%- endmacro %}

{# The one rounding: an integer over a positive integer, half away from zero. Null for a divisor of 0. #}
{% macro divide_rounded(dividend, divisor) -%}
    {{ quotient(
        "2 * (" ~ dividend ~ ") + case when (" ~ dividend ~ ") < 0 then -(" ~ divisor ~ ") else (" ~ divisor ~ ") end",
        "2 * nullif(" ~ divisor ~ ", 0)"
    ) }}
{%- endmacro %}

{# An integer times a ratio of two more, rounded. #}
{% macro times_ratio(value, numerator, denominator) -%}
    {{ divide_rounded(wide(value) ~ " * (" ~ numerator ~ ")", denominator) }}
{%- endmacro %}

{# An aggregate: the mean of some energy, rounded to the Wh. #}
{% macro mean_kwh(energy_kwh) %}{{ divided("sum(" ~ energy_kwh ~ ")", "count(" ~ energy_kwh ~ ")") }}{% endmacro %}

{# Energy in equal parts, rounded to the Wh. #}
{% macro divided(energy_kwh, parts) %}{{ kwh(divide_rounded(wh(energy_kwh), parts)) }}{% endmacro %}

{# Energy x part / whole, all in kWh, rounded to the Wh. 0 of anything is 0. #}
{% macro pro_rata(energy_kwh, part_kwh, whole_kwh) -%}
    {{ kwh("case when " ~ energy_kwh ~ " = 0 then 0 else " ~ times_ratio(wh(energy_kwh), wh(part_kwh), wh(whole_kwh)) ~ " end") }}
{%- endmacro %}

{# How many whole times one energy fits in another. Null for a part of 0. #}
{% macro times_within(part_kwh, whole_kwh) %}{{ quotient(wh(whole_kwh), "nullif(" ~ wh(part_kwh) ~ ", 0)") }}{% endmacro %}

{# An aggregate: a total with an unknown part is unknown. #}
{% macro known_sum(value) %}case when count({{ value }}) = count(*) then sum({{ value }}) end{% endmacro %}

{# An aggregate: the mean of the prices that there are, to 4 decimals. #}
{% macro mean_price(price) -%}
    {{ unscaled(divide_rounded("sum(" ~ scaled(price, 4) ~ ")", "count(" ~ price ~ ")"), 4) }}
{%- endmacro %}

{# The floor of the square root of value / divisor: the float root, corrected by one. Exact for a root below 10^15. #}
{% macro integer_root(value, divisor=1) -%}
    {%- set guess = "cast(floor(sqrt(cast(" ~ value ~ " as double) / " ~ divisor ~ ")) as bigint)" -%}
    ({{ guess }} + case
        when {{ wide(guess) }} * {{ guess }} * {{ divisor }} > {{ value }} then -1
        when {{ wide(guess ~ " + 1") }} * ({{ guess }} + 1) * {{ divisor }} <= {{ value }} then 1
        else 0
    end)
{%- endmacro %}

{# Energy at a price, in COP to the cent. `per` is the kWh that the price is for. #}
{% macro value_of(energy_kwh, price, per=1) -%}
    {{ cop(divide_rounded(wh(energy_kwh) ~ " * " ~ scaled(price, 6), 10000000 * per)) }}
{%- endmacro %}

{# A ratio of two wide integers as a decimal. #}
{% macro ratio(dividend, divisor, places) -%}
    {{ unscaled(divide_rounded(wide(dividend) ~ " * " ~ 10 ** places, divisor), places) }}
{%- endmacro %}

{# The rows of `relation` with `share`: the integer `total` split by the integer `weight`, so that the parts add up.
   Each part is floored; the units left go to the largest remainders, on a tie to the lowest `tie`. #}
{% macro apportion(relation, total, weight, partition, tie) -%}
    with weighed as (
        select *, {{ wide(total) }} * {{ weight }} as product, nullif(sum({{ weight }}) over (partition by {{ partition }}), 0) as weights
        from {{ relation }}
    ),
    floored as (
        select *, coalesce({{ quotient("product", "weights") }}, 0) as floor_share, product % weights as remainder
        from weighed
    )
    select *, floor_share + case
        when weights is not null and row_number() over (partition by {{ partition }} order by remainder desc, {{ tie }})
            <= {{ total }} - sum(floor_share) over (partition by {{ partition }}) then 1
        else 0
    end as share
    from floored
{%- endmacro %}
