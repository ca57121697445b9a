{# DDV Anexo 1, 1.2 and 1.3, in whole Wh, so that no tier and no LBC depends on floating point.

   For n values that add up to `total`, call n x (the sum of their squares) - total² their `scatter`. It is an integer:
   n² times their mean squared error. Then the estimate is total / n, and the RRMSE is sqrt(scatter) / total.

   Take days of 90, 100 and 110 Wh. Their total is 300, and their scatter is 3 x 30,200 - 300² = 600.
   - The RRMSE is sqrt(600) / 300 = 8.16%. It is over 5% as 600 > (5% x 300)², and within 20% as 600 <= (20% x 300)².
   - The LBC is (1 - RRMSE) x 100 = (300 - sqrt(600)) / 3 = 91.84, which rounds to 92 Wh. To round is to add a half and
     take the whole part, here of (2 x 300 + 3 - 2 x sqrt(600)) / (2 x 3). Raising 2 x sqrt(600) = 48.99 to the next
     integer, 49, never changes that whole part: 554 / 6 gives 92. #}

{# Two aggregates, on energy in kWh. #}
{% macro total_of(energy_kwh) %}sum({{ wide(wh(energy_kwh)) }}){% endmacro %}
{% macro scatter_of(energy_kwh) -%}
    count({{ energy_kwh }}) * sum({{ wide(wh(energy_kwh)) }} * {{ wh(energy_kwh) }})
    - {{ total_of(energy_kwh) }} * {{ total_of(energy_kwh) }}
{%- endmacro %}

{# The RRMSE as it is published. No decision reads it. Null for a mean of 0. #}
{% macro rrmse(total, scatter) -%}
    cast(sqrt(cast({{ scatter }} as double)) / cast(nullif({{ total }}, 0) as double) as decimal(12, 9))
{%- endmacro %}

{# Whether the RRMSE is at most the parameter `limit` on `day`. Both sides are squared, and the limit is in ten-thousandths. #}
{% macro rrmse_is_within(limit, day, total, scatter) -%}
    {%- set parts = param(limit, day, scale=10000) -%}
    {{ scatter }} * {{ 10000 ** 2 }} <= {{ total }} * {{ total }} * {{ parts }} * {{ parts }}
{%- endmacro %}

{# (1 - RRMSE) x the estimate, in kWh, rounded once. The scatter must be above 0. #}
{% macro derated_estimate(n, total, scatter) -%}
    {%- set twice_root_rounded_up = "(" ~ integer_root("(4 * " ~ scatter ~ " - 1)") ~ " + 1)" -%}
    {{ kwh(quotient("2 * " ~ total ~ " + " ~ n ~ " - " ~ twice_root_rounded_up, "2 * " ~ n)) }}
{%- endmacro %}
