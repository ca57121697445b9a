-- DDV Anexo 1, 1 and Anexo 2, 5: a day that was not measured is in no sample and earns no reduction.
-- Only rebuilt days are read. An older one was kept out of `fct_premises_days`, which the rest come from, when it was built.
with scope as (
    select id, from_date from {{ ref("int_rebuild_scope") }}
    where key_name = 'ddv_frontier_id'
),

estimated as (
    select members.ddv_frontier_id, readings.date
    from {{ ref("fct_readings") }} as readings
    inner join {{ ref("dim_premises_members") }} as members on readings.frontier_id = members.frontier_id
    inner join scope on members.ddv_frontier_id = scope.id and readings.date >= scope.from_date
    where not {{ is_measured("readings.source") }} and readings.date >= (select min(scope.from_date) from scope)
),

uses as (
    {% for model, condition in [
        ("fct_premises_days", "true"),
        ("fct_baseline_samples", "true"),
        ("fct_ddv_frontier_days", "ddvv_kwh > 0"),
        ("fct_rd_frontier_days", "reduction_kwh > 0"),
        ("fct_tests", "verified_kwh > 0")
    ] %}
        select '{{ model }}' as used_in, ddv_frontier_id, date from {{ ref(model) }}
        where {{ condition }}
        {{ "union all" if not loop.last }}
    {% endfor %}
)

select uses.* from uses
semi join estimated on uses.ddv_frontier_id = estimated.ddv_frontier_id and uses.date = estimated.date
where uses.date >= (select min(scope.from_date) from scope)
