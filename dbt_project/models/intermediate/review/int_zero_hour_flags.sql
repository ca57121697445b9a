-- Payments and passed tests that rest on an hour of exactly 0, where that hour is never 0 in the days of the baseline.
-- An export that was padded with zeros looks so, and so does a register that froze.

-- A payment for a day of 24 zeros has a flag of its own.
with claims as (
    select
        'paid_for_zero_hours' as flag, 'contract' as subject, contract_id as subject_id, ddv_frontier_id, date,
        ddvv_kwh as kwh, verified_hours, 1 as first_hour, 24 as last_hour
    from {{ ref("fct_ddv_frontier_days") }}
    where ddvv_kwh > 0 and measured_kwh > 0
    union all
    select 'paid_for_zero_hours', 'offer', offer_id, ddv_frontier_id, date, reduction_kwh, verified_hours, 1, 24
    from {{ ref("fct_rd_frontier_days") }}
    where reduction_kwh > 0 and measured_kwh > 0
    union all
    select
        'passed_on_zero_hours', 'contract', tests.contract_id, tests.ddv_frontier_id, tests.date, tests.verified_kwh,
        activations.verified_hours, coalesce(tests.start_hour, 1), coalesce(tests.start_hour + tests.hours - 1, 24)
    from {{ ref("fct_tests") }} as tests
    left join {{ ref("fct_ddv_frontier_days") }} as activations
        on tests.kind = 'activation' and tests.contract_id = activations.contract_id
        and tests.ddv_frontier_id = activations.ddv_frontier_id and tests.date = activations.date
    where tests.result = 'passed' and tests.verified_kwh > 0 and tests.contract_id is not null
),

days as (
    select * from {{ ref("fct_premises_days") }}
    semi join claims using (ddv_frontier_id, date)
    where least({{ each_hour("kwh_HH") }}) = 0
),

-- Stored first, so that the premises' days are joined to it on their whole key.
samples as {{ stored_first() }} (
    select baselines.ddv_frontier_id, baselines.date, samples.date as sample_date
    from {{ ref("fct_baseline_days") }} as baselines
    semi join days on baselines.ddv_frontier_id = days.ddv_frontier_id and baselines.date = days.date
    inner join {{ ref("fct_baseline_samples") }} as samples
        on baselines.ddv_frontier_id = samples.ddv_frontier_id and baselines.calculated_on = samples.calculated_on
        and baselines.day_type = samples.day_type
    where samples.treatment in ('kept', 'added')
),

lowest as (
    select samples.ddv_frontier_id, samples.date, {{ each_hour("min(measured.kwh_HH) as kwh_HH") }}
    from {{ ref("fct_premises_days") }} as measured
    inner join samples on measured.ddv_frontier_id = samples.ddv_frontier_id and measured.date = samples.sample_date
    group by samples.ddv_frontier_id, samples.date
)

select claims.flag, claims.subject, claims.subject_id, claims.ddv_frontier_id, claims.date, cast(sum(claims.kwh) as decimal(18, 3)) as kwh
from claims
inner join days on claims.ddv_frontier_id = days.ddv_frontier_id and claims.date = days.date
inner join lowest on claims.ddv_frontier_id = lowest.ddv_frontier_id and claims.date = lowest.date
where {% call for_each_hour(" or") %}
    (days.kwh_HH = 0 and lowest.kwh_HH > 0 and HH between claims.first_hour and claims.last_hour
    and coalesce(contains(' ' || claims.verified_hours || ' ', ' ' || cast(HH as string) || ' '), true))
{% endcall %}
group by claims.flag, claims.subject, claims.subject_id, claims.ddv_frontier_id, claims.date
