{# Joins the baseline in force on a day, for a day type. #}
{% macro baseline_in_force(baselines, ddv_frontier_id, day, day_type) -%}
    {{ baselines }}.ddv_frontier_id = {{ ddv_frontier_id }}
    and {{ baselines }}.day_type = {{ day_type }}
    and {{ day }} between {{ baselines }}.calculated_on and coalesce({{ baselines }}.valid_until, {{ forever() }})
{%- endmacro %}

{# Joins the first row of `int_baseline_occasions` with this cause that follows a calculation. #}
{% macro is_next_occasion(occasions, cause) -%}
    {{ occasions }}.ddv_frontier_id = calculations.ddv_frontier_id and {{ occasions }}.cause = '{{ cause }}'
    and calculations.calculated_on >= {{ occasions }}.follows_from and calculations.calculated_on < {{ occasions }}.follows_before
{%- endmacro %}

{# DDV Anexo 2: a reduction is never negative, and a day that was not measured has none. #}
{% macro reduction(lbc_kwh, measured_kwh) -%}
    {{ as_kwh("case when " ~ lbc_kwh ~ " > " ~ measured_kwh ~ " then " ~ lbc_kwh ~ " - " ~ measured_kwh ~ " else 0 end") }}
{%- endmacro %}

{# Documento 055, 3.5.3: energy referred to the STN. None needs no factor. #}
{% macro at_stn(energy_kwh, loss_factor) -%}
    {{ kwh("case when " ~ energy_kwh ~ " = 0 then 0 else " ~ divide_rounded(wh(energy_kwh) ~ " * " ~ scaled(loss_factor, 14), 10 ** 14) ~ " end") }}
{%- endmacro %}

{# DDV art. 8, 10 and RD art. 19: the checks that contracts and offers share, as branches of an aggregated `case`.
   `premises` is `dim_ddv_frontier_periods` on the filing day. #}
{% macro premises_rejections(premises, agent_id) -%}
    when bool_or({{ premises }}.is_registered is not true) then 'frontier_not_registered'
    when bool_or({{ premises }}.meter_in_use_by is not null) then 'meter_in_use'
    when bool_or({{ premises }}.exports_surplus) then 'exports_surplus'
    when bool_or({{ premises }}.agent_id != {{ agent_id }}) then 'wrong_agent'
{%- endmacro %}

{# The rows of the last publication whose calculation still stands and whose sample is not stale. #}
{% macro still_valid(published) -%}
    select published.* from {{ published }} as published
    semi join {{ ref("int_sample_scope") }} as scope
        on published.ddv_frontier_id = scope.ddv_frontier_id and published.calculated_on = scope.calculated_on
        and not scope.is_stale
{%- endmacro %}
