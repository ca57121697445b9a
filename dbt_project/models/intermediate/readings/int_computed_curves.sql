-- Curve procedure 6.6, in whole Wh.
{{ config(materialized="ephemeral") }}

{% set curve = "frontier_id, month, curve_day_type" %}

with history as (
    select
        months.frontier_id,
        months.month,
        days.curve_day_type,
        {{ each_hour(wh("reports.kwh_HH") ~ " as wh_HH") }}
    from {{ ref("fct_reports") }} as reports
    inner join {{ ref("int_curve_months") }} as months
        on reports.frontier_id = months.frontier_id and reports.date between months.history_start and months.history_end
    inner join {{ ref("dim_days") }} as days on reports.date = days.date
    anti join {{ ref("stg_confirmations") }} as confirmed
        on reports.frontier_id = confirmed.frontier_id and reports.date = confirmed.date
    where
        reports.reason is null
        and {{ in_slice("reports.frontier_id") }}
        and reports.date <= {{ batch_last_day() }}
        and reports.date >= {{ batch_first_day() }}
        - {{ param_ceiling("curve_history_days") }} - {{ param_ceiling("curve_history_lag_days") }}
),

quartiles as (
    select
        {{ curve }},
        count(*) as history_days,
        {{ param("curve_outlier_iqrs", "month", scale=100) }} as reach,
        {{ each_hour(quartiles("wh_HH") ~ " as quartiles_HH") }}
    from history
    group by {{ curve }}
),

-- A quartile of whole numbers is a multiple of 1/4, which a double holds exactly.
{% set q1 = "cast(4 * " ~ element("quartiles_HH", 1) ~ " as bigint)" %}
{% set q3 = "cast(4 * " ~ element("quartiles_HH", 2) ~ " as bigint)" %}
fences as (
    select
        {{ curve }},
        history_days,
        {{ each_hour(quotient("100 * " ~ q1 ~ " - reach * (" ~ q3 ~ " - " ~ q1 ~ ") + 399", 400) ~ " as from_HH") }},
        {{ each_hour(quotient("100 * " ~ q3 ~ " + reach * (" ~ q3 ~ " - " ~ q1 ~ ")", 400) ~ " as to_HH") }}
    from quartiles
    qualify sum(history_days) over (partition by frontier_id, month) >= {{ param("curve_minimum_days", "month") }}
),

ordinary as (
    select
        {{ curve }},
        {{ each_hour("case when wh_HH between from_HH and to_HH then wh_HH end as wh_HH") }}
    from history
    inner join fences using ({{ curve }})
),

moments as (
    select
        {{ curve }},
        {{ param("curve_range_deviations", "month", scale=100) }} as reach,
        {{ each_hour("count(wh_HH) as n_HH") }},
        {{ each_hour("cast(sum(wh_HH) as bigint) as sum_HH") }},
        {{ each_hour("sum(" ~ wide("wh_HH") ~ " * wh_HH) as squares_HH") }}
    from ordinary
    group by {{ curve }}
),

-- With D = 200 n, round(mean ± k sd) = floor((200 sum + 100 n ± sqrt(spread / (n - 1))) / D).
spreads as (
    select
        *,
        {{ each_hour("(n_HH * squares_HH - " ~ wide("sum_HH") ~ " * sum_HH) * (4 * reach * reach * n_HH) as spread_HH") }}
    from moments
),

radicands as (
    select
        *,
        {{ each_hour(wide_quotient("spread_HH", "greatest(n_HH - 1, 1)") ~ " as radicand_HH") }}
    from spreads
),

roots as (
    select
        *,
        {{ each_hour(integer_root("radicand_HH") ~ " as root_HH") }}
    from radicands
),

{% set root_ceiling = "root_HH - case when " ~ wide("root_HH") ~ " * root_HH * (n_HH - 1) = spread_HH then 0 else 1 end" %}
ranges as (
    select
        {{ curve }},
        {{ each_hour(quotient("greatest(200 * sum_HH + 100 * n_HH - " ~ root_ceiling ~ ", 0)", "200 * n_HH") ~ " as low_HH") }},
        {{ each_hour(quotient("200 * sum_HH + 100 * n_HH + root_HH", "200 * n_HH") ~ " as high_HH") }}
    from roots
),

admissible as (
    select
        {{ curve }},
        count(*) as history_days,
        {{ each_hour("cast(sum(case when wh_HH between low_HH and high_HH then wh_HH end) as bigint) as sum_HH") }},
        {{ each_hour("count(case when wh_HH between low_HH and high_HH then wh_HH end) as n_HH") }}
    from history
    inner join ranges using ({{ curve }})
    group by {{ curve }}
)

select
    {{ curve }},
    history_days,
    {{ each_hour(kwh(divide_rounded("sum_HH", "n_HH")) ~ " as kwh_HH") }},
    {{ each_hour(kwh("low_HH") ~ " as low_kwh_HH") }},
    {{ each_hour(kwh("high_HH") ~ " as high_kwh_HH") }}
from admissible
inner join ranges using ({{ curve }})
