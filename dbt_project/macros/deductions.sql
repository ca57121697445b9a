{# Documento 055, 4.1: ODEFA + VC - CC, of a row of `stg_firm_energy`. #}
{% macro firm_obligation() %}odefa_kwh + backup_sales_kwh - backup_purchases_kwh{% endmacro %}

{# DDV art. 14.1 and 14.2: for each day and series of the plants in `starts`, the `sustained_kwh` that the plant gave
   in each of 4 hours running, ramps aside. Hours of 50, 40, 45, 60 and 30 kWh sustain 40. #}
{% macro sustained_generation(plant_generation, starts) -%}
    with generation_days as (
        select * from {{ plant_generation }}
        where series in ('real', 'test') and plant_id in (select plant_id from {{ starts }})
    ),

    generation_hours as (
        {{ by_hour("generation_days", "plant_id, date, series, ramp_hours", ["kwh"]) }}
    ),

    steady_hours as (
        select * from generation_hours
        where not contains(concat(' ', coalesce(ramp_hours, ''), ' '), concat(' ', cast(hour as string), ' '))
    ),

    runs as (
        select opening.plant_id, opening.date, opening.series, min(steady_hours.kwh) as sustained_kwh
        from steady_hours as opening
        inner join steady_hours
            on opening.plant_id = steady_hours.plant_id and opening.date = steady_hours.date
            and opening.series = steady_hours.series
            and steady_hours.hour between opening.hour and opening.hour + {{ param("generation_proof_hours", "opening.date") }} - 1
        group by opening.plant_id, opening.date, opening.series, opening.hour
        having count(*) = {{ param("generation_proof_hours", "opening.date") }}
    )

    select plant_id, date, series, max(sustained_kwh) as sustained_kwh from runs
    group by plant_id, date, series
{%- endmacro %}

{# DDV art. 14.3: the days on which a backing frontier has a test in force. Its latest result is a pass, it is under no
   sanction, and (art. 15.3) it has not spent too long under contracts since. #}
{% macro backings_with_test_in_force(admitted_frontiers, baseline_days, test_results) -%}
    with passed_days as (
        select
            backings.contract_id, backings.ddv_frontier_id, backings.kwh_day, days.date,
            max(case when results.result = 'passed' then results.date end) as passed_on
        from {{ admitted_frontiers }} as backings
        inner join {{ baseline_days }} as days
            on backings.ddv_frontier_id = days.ddv_frontier_id and days.date between backings.start_date and backings.end_date
        inner join {{ test_results }} as results
            on backings.ddv_frontier_id = results.ddv_frontier_id and days.date >= results.date
        where backings.backed_on is not null and days.sanction is null
        group by backings.contract_id, backings.ddv_frontier_id, backings.kwh_day, days.date
        having
            max(case when results.result = 'passed' then results.date end)
            > coalesce(max(case when results.result = 'failed' then results.date end), {{ dawn() }})
    )

    select days.contract_id, days.ddv_frontier_id, days.kwh_day, days.date
    from passed_days as days
    inner join {{ admitted_frontiers }} as terms
        on days.ddv_frontier_id = terms.ddv_frontier_id and days.date >= terms.start_date and days.passed_on <= terms.end_date
    group by days.contract_id, days.ddv_frontier_id, days.kwh_day, days.date
    having
        sum({{ days_between("greatest(terms.start_date - 1, days.passed_on)", "least(terms.end_date, days.date)") }})
        < {{ param("test_validity_days", "days.date") }}
{%- endmacro %}
