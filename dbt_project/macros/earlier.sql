{# What the earlier programmes share. Ratios and errors are whole millionths. #}

{# Documento 055, 4.4: Monday to Saturday are 1 to 6; Sundays and holidays are 7. #}
{% macro day_code(days) %}case when {{ days }}.day_type = 'festivo' then 7 else {{ days }}.weekday end{% endmacro %}

{# One day's absolute error over its consumption. A day of 0 that was not foreseen is wholly wrong. #}
{% macro absolute_error(fitted_wh, measured_wh) -%}
    case
        when {{ measured_wh }} > 0 then {{ divide_rounded(wide("abs(" ~ fitted_wh ~ " - " ~ measured_wh ~ ")") ~ " * 1000000", measured_wh) }}
        when {{ fitted_wh }} = 0 then 0
        else 1000000
    end
{%- endmacro %}

{# The mean of those errors, as a fraction. #}
{% macro mean_error(errors, days) %}{{ unscaled(times_ratio(errors, 1000, days), 9) }}{% endmacro %}

{# Study, 3.1.1 and 3.1.2: whether a baseline may be used. `errors` is the sum of its days' absolute errors. #}
{% macro earlier_baseline_status(history_days, errors, is_fitted, day) -%}
    case
        when not {{ is_fitted }} or {{ history_days }} < {{ param("earlier_minimum_days", day) }} then 'short_history'
        when {{ errors }} > {{ history_days }} * {{ param("earlier_error_limit", day, scale=1000000) }} then 'above_error_limit'
        else 'qualified'
    end
{%- endmacro %}

{# The LBC less its permitted error, which is what consumption is compared with. #}
{% macro discounted(lbc_kwh, day) -%}
    {{ kwh(divide_rounded(wide(wh(lbc_kwh)) ~ " * (10000 - " ~ param("earlier_discount", day, scale=10000) ~ ")", 10000)) }}
{%- endmacro %}

{# The part of `total` that falls on the days `first` to `last` of a period, evenly. A period's parts add up. #}
{% macro prorated(total, period_start, period_days, first, last) -%}
    ({{ divide_rounded(wide(total) ~ " * (" ~ days_between(period_start, last) ~ " + 1)", period_days) }}
    - {{ divide_rounded(wide(total) ~ " * " ~ days_between(period_start, first), period_days) }})
{%- endmacro %}

{% macro apagar_paga_rate(day) %}{{ param("apagar_paga_rate_cop_kwh", day, scale=100) }}{% endmacro %}

{% macro apagar_paga_reference_month(day) -%}
    {{ add_months(
        "date '2000-01-01'",
        "(" ~ param("apagar_paga_reference_year", day) ~ " - 2000) * 12 + " ~ param("apagar_paga_reference_month", day) ~ " - 1"
    ) }}
{%- endmacro %}

{# Study, 3.1.1: the line (a + b t) / d on day t, never below 0. #}
{% macro trend_wh() %}{{ divide_rounded("case when a + b * t < 0 then 0 else a + b * t end", "d") }}{% endmacro %}

{# DDV art. 8.4: a lost meter is no reduction. A row for each of `history`'s days and each of that day's members
   that is still one on `calculated_on`. #}
{% macro remaining_members(history) -%}
    select days.ddv_frontier_id, days.calculated_on, days.date, members.frontier_id
    from {{ history }} as days
    inner join {{ ref("dim_member_periods") }} as members
        on days.ddv_frontier_id = members.ddv_frontier_id and days.date between members.valid_from and members.valid_to
    semi join {{ ref("dim_member_periods") }} as remaining
        on members.ddv_frontier_id = remaining.ddv_frontier_id and members.frontier_id = remaining.frontier_id
        and days.calculated_on between remaining.valid_from and remaining.valid_to
{%- endmacro %}
