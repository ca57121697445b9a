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

{# The procedure of Anexo 1, 1.1: a choice under [baseline] in lineabase.toml, as SQL text. #}
{% macro procedure(name) %}'{{ run_fact("baseline_" ~ name) }}'{% endmacro %}

{# The last day that can be in the sample of a calculation. Where that is still to come, the sample ends on `through`. #}
{% macro full_sample_end(calculated_on) %}({{ calculated_on }} - {{ 1 + run_fact("baseline_lag_days", 0) }}){% endmacro %}
{% macro sample_end(calculated_on) %}least({{ full_sample_end(calculated_on) }}, {{ through() }}){% endmacro %}

{# DDV Anexo 1, 1.1b: of each day type's values in `days`, the `lowest` and the `highest`, where the procedure trims at this
   `stage`. On a tie the earliest day goes; if all tie, the first is the lowest and the second the highest. #}
{% macro lowest_and_highest(days, kwh, stage) -%}
    with candidates as {{ never_stored() }} (
        select ddv_frontier_id, calculated_on, day_type, date, {{ kwh }} as kwh from {{ days }}
        where
            {{ procedure("trim") }} = '{{ stage }}' and {{ kwh }} is not null
            and (day_type != 'festivo' or {{ procedure("holidays") }} = 'trimmed')
    ),
    extremes as (
        select ddv_frontier_id, calculated_on, day_type, min(kwh) as lowest_kwh, max(kwh) as highest_kwh
        from candidates
        group by ddv_frontier_id, calculated_on, day_type
        having count(*) >= {{ param("baseline_trim_minimum_days", "calculated_on") }}
    )
    select ddv_frontier_id, calculated_on, date, case when kwh = lowest_kwh and place = 1 then 'lowest' else 'highest' end as extreme
    from (
        select *, row_number() over (partition by ddv_frontier_id, calculated_on, day_type, kwh order by date) as place
        from candidates
        inner join extremes using (ddv_frontier_id, calculated_on, day_type)
        where kwh in (lowest_kwh, highest_kwh)
    ) as tied
    where place <= case when lowest_kwh = highest_kwh then 2 else 1 end
{%- endmacro %}

{# DDV Anexo 1, 2: an hour's part of the LBC. With no shape, as under an official LBC with no history here, it is flat. #}
{% macro hourly_lbc(lbc_kwh, shape_kwh, shape_day_kwh) -%}
    case when {{ shape_day_kwh }} > 0 then {{ pro_rata(lbc_kwh, shape_kwh, shape_day_kwh) }} else {{ divided(lbc_kwh, 24) }} end
{%- endmacro %}

{# DDV Anexo 2: a reduction is never negative, and a day that was not measured has none. #}
{% macro reduction(lbc_kwh, measured_kwh) -%}
    {{ as_kwh("case when " ~ lbc_kwh ~ " > " ~ measured_kwh ~ " then " ~ lbc_kwh ~ " - " ~ measured_kwh ~ " else 0 end") }}
{%- endmacro %}

{# Documento 055, 3.5.3: energy referred to the STN. None needs no factor. #}
{% macro at_stn(energy_kwh, loss_factor) -%}
    {{ kwh("case when " ~ energy_kwh ~ " = 0 then 0 else " ~ divide_rounded(wh(energy_kwh) ~ " * " ~ scaled(loss_factor, 14), 10 ** 14) ~ " end") }}
{%- endmacro %}

{# The sample of every calculation, settled or ahead. #}
{% macro all_samples() -%}
    (
        select * from {{ ref("fct_baseline_samples") }}
        union all
        select * from {{ ref("int_new_samples") }} where calculated_on > {{ through() }}
    )
{%- endmacro %}

{# The rows of the last publication whose calculation still stands and whose sample is not stale. #}
{% macro still_valid(published) -%}
    select published.* from {{ published }} as published
    semi join {{ ref("int_sample_scope") }} as scope
        on published.ddv_frontier_id = scope.ddv_frontier_id and published.calculated_on = scope.calculated_on
        and not scope.is_stale
{%- endmacro %}

{# DDV art. 10.3: each registered LBC of `baselines` in 24 hours that add up to it, by its sample's shape in `shapes`. #}
{% macro curve_shares(baselines, shapes) -%}
    with shaped as (
        select
            baselines.ddv_frontier_id, baselines.calculated_on, baselines.day_type, baselines.valid_until,
            baselines.registered_lbc_kwh, {{ each_hour("shapes.kwh_HH as weight_kwh_HH") }}
        from {{ baselines }} as baselines
        left join {{ shapes }} as shapes
            on baselines.ddv_frontier_id = shapes.ddv_frontier_id and baselines.calculated_on = shapes.calculated_on
            and baselines.day_type = shapes.day_type
    )
    select ddv_frontier_id, calculated_on, day_type, valid_until, registered_lbc_kwh, {{ each_hour("share_kwh_HH as kwh_HH") }}
    from ({{ apportion_hours("shaped", "registered_lbc_kwh") }}) as shares
{%- endmacro %}
