-- DDV Anexo 1, 2: the shape that spreads the LBC over each day that is verified by the hour.
with wanted as (
    select ddv_frontier_id, date from {{ ref("int_activated_frontiers") }}
    where verification = 'hourly' and date <= {{ through() }}
    union
    select ddv_frontier_id, date from {{ ref("stg_tests") }}
    where date is not null and not cancelled
    union
    select frontiers.ddv_frontier_id, offers.date
    from {{ ref("int_rd_acceptances") }} as offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    where offers.status = 'accepted' and offers.verification = 'hourly'
),

days as (
    select
        wanted.ddv_frontier_id,
        wanted.date,
        days.day_type,
        baselines.calculated_on,
        baselines.lbc_kwh,
        contracts.contract_id
    from wanted
    inner join {{ ref("dim_days") }} as days on wanted.date = days.date
    inner join {{ ref("fct_baselines") }} as baselines
        on {{ baseline_in_force("baselines", "wanted.ddv_frontier_id", "wanted.date", "days.day_type") }}
    left join {{ ref("int_admitted_frontiers") }} as contracts
        on wanted.ddv_frontier_id = contracts.ddv_frontier_id
        and wanted.date between contracts.start_date and contracts.end_date
),

-- With no curve in a contract, the shape is that of the baseline's own days.
sample_shapes as (
    select
        samples.ddv_frontier_id,
        samples.calculated_on,
        samples.day_type,
        {{ each_hour(as_kwh("sum(premises.kwh_HH)") ~ " as kwh_HH") }}
    from {{ ref("fct_baseline_samples") }} as samples
    semi join days
        on samples.ddv_frontier_id = days.ddv_frontier_id and samples.calculated_on = days.calculated_on
        and samples.day_type = days.day_type
    inner join {{ ref("fct_premises_days") }} as premises
        on samples.ddv_frontier_id = premises.ddv_frontier_id and samples.date = premises.date
    where samples.treatment in ('kept', 'added')
    group by samples.ddv_frontier_id, samples.calculated_on, samples.day_type
),

declared_shapes as (
    select * from {{ ref("stg_contract_curves") }}
    where curve = 'consumption' and {{ each_hour("kwh_HH", " +") }} > 0
)

select
    days.ddv_frontier_id,
    days.date,
    days.lbc_kwh,
    case when declared.curve is null then 'sample' else 'contract' end as shape_origin,
    {{ each_hour("coalesce(declared.kwh_HH, sample_shapes.kwh_HH) as shape_kwh_HH") }},
    {{ each_hour("sample_shapes.kwh_HH as sample_kwh_HH") }}
from days
left join declared_shapes as declared
    on days.contract_id = declared.contract_id and days.ddv_frontier_id = declared.ddv_frontier_id
    and days.day_type = declared.day_type
left join sample_shapes
    on days.ddv_frontier_id = sample_shapes.ddv_frontier_id and days.calculated_on = sample_shapes.calculated_on
    and days.day_type = sample_shapes.day_type
