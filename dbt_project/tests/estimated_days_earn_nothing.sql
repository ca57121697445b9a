-- DDV Anexo 1, 1 and Anexo 2, 5: a day that was not measured is in no sample and earns no reduction.
-- Only rebuilt days are read. An older one was kept out of `fct_premises_days`, which the rest come from, when it was built.
with scope as (
    select id, from_date from {{ ref("int_rebuild_scope") }}
    where key_name = 'ddv_frontier_id'
),

members as (
    select periods.ddv_frontier_id, periods.frontier_id, periods.valid_to, greatest(periods.valid_from, scope.from_date) as valid_from
    from {{ ref("dim_member_periods") }} as periods
    inner join scope on periods.ddv_frontier_id = scope.id
),

estimated as (
    select members.ddv_frontier_id, members.valid_to as member_to, readings.date
    from {{ ref("fct_readings") }} as readings
    inner join members on readings.frontier_id = members.frontier_id and readings.date between members.valid_from and members.valid_to
    where not {{ is_measured("readings.source") }} and readings.date >= (select min(scope.from_date) from scope)
),

-- A sample rests only on the meters that are still members when it is taken.
uses as (
    select 'fct_premises_days' as used_in, ddv_frontier_id, date, date as used_on from {{ ref("fct_premises_days") }}
    union all
    select 'fct_baseline_samples', ddv_frontier_id, date, calculated_on from {{ ref("fct_baseline_samples") }}
    union all
    select 'fct_ddv_frontier_days', ddv_frontier_id, date, date as used_on from {{ ref("fct_ddv_frontier_days") }}
    where ddvv_kwh > 0
    union all
    select 'fct_rd_frontier_days', ddv_frontier_id, date, date as used_on from {{ ref("fct_rd_frontier_days") }}
    where reduction_kwh > 0
    union all
    select 'fct_tests', ddv_frontier_id, date, date as used_on from {{ ref("fct_tests") }}
    where verified_kwh > 0
)

select uses.* from uses
semi join estimated
    on uses.ddv_frontier_id = estimated.ddv_frontier_id and uses.date = estimated.date and uses.used_on <= estimated.member_to
where uses.date >= (select min(scope.from_date) from scope)
