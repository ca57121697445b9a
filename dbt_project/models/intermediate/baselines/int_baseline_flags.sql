-- Baselines that follow the text and still deserve a look. The energy at stake is our LBC.
with doubtful_events as (
    select events.ddv_frontier_id, events.date
    from {{ ref("fct_event_days") }} as events
    left join {{ ref("fct_contracts") }} as admissions
        on events.cause = 'activation' and events.reference = admissions.contract_id
    left join {{ ref("fct_tests") }} as tests
        on events.cause = 'test' and events.ddv_frontier_id = tests.ddv_frontier_id and events.date = tests.date
        and events.reference = tests.kind
    group by events.ddv_frontier_id, events.date
    having bool_and(admissions.reason is not null or tests.result is not distinct from 'void')
),

aged as (
    select
        *,
        treatment = 'kept' and date >= calculated_on - {{ param("review_rise_days", "calculated_on") }} as is_recent,
        treatment = 'kept' and date < calculated_on - {{ param("review_rise_days", "calculated_on") }} as is_earlier
    from {{ ref("fct_baseline_samples") }}
),

samples as (
    select
        samples.ddv_frontier_id,
        samples.calculated_on,
        samples.day_type,
        bool_or(samples.treatment = 'replaced' and samples.measured_kwh = 0 and not samples.is_event) as has_replaced_zeros,
        bool_or(doubtful_events.date is not null) as has_doubtful_events,
        count(case when samples.is_recent then 1 end) as recent_days,
        count(case when samples.is_earlier then 1 end) as earlier_days,
        sum(case when samples.is_recent then {{ wh("samples.used_kwh") }} end) as recent_wh,
        sum(case when samples.is_earlier then {{ wh("samples.used_kwh") }} end) as earlier_wh
    from aged as samples
    left join doubtful_events
        on samples.ddv_frontier_id = doubtful_events.ddv_frontier_id and samples.date = doubtful_events.date
    group by samples.ddv_frontier_id, samples.calculated_on, samples.day_type
),

baselines as (
    select * from {{ ref("fct_baselines") }}
    inner join samples using (ddv_frontier_id, calculated_on, day_type)
    where lbc_kwh > 0
),

-- An official LBC is taken to be before sanctions, but a sanction's 0 would look like this.
official_zeros as (
    select * from {{ ref("fct_registered_baselines") }}
    qualify bool_and(is_official and registered_lbc_kwh = 0) over (partition by ddv_frontier_id, calculated_on)
)

select 'thin_baseline' as flag, ddv_frontier_id, calculated_on as date, day_type, lbc_kwh as kwh from baselines
where sample_days < {{ param("review_thin_sample_days", "calculated_on") }}
union all
select 'baseline_on_replaced_zeros', ddv_frontier_id, calculated_on, day_type, lbc_kwh from baselines
where has_replaced_zeros
union all
select 'baseline_on_void_events', ddv_frontier_id, calculated_on, day_type, lbc_kwh from baselines
where has_doubtful_events
union all
select 'baseline_rose', ddv_frontier_id, calculated_on, day_type, lbc_kwh from baselines
where
    least(recent_days, earlier_days) >= {{ param("review_thin_sample_days", "calculated_on") }}
    and {{ wide("recent_wh") }} * earlier_days * 10000
    > {{ wide("earlier_wh") }} * recent_days * (10000 + {{ param("review_rise", "calculated_on", scale=10000) }})
union all
select 'official_zero', ddv_frontier_id, calculated_on, day_type, computed_lbc_kwh from official_zeros
where computed_lbc_kwh > 0
