-- DDV art. 6.3b and art. 7, stage 4.
with contracted as (
    select
        days.ddv_frontier_id,
        days.date,
        days.lbc_kwh,
        coalesce(quantities.quantity_kwh, 0) as contracted_kwh
    from {{ ref("fct_baseline_days") }} as days
    left join {{ ref("int_admitted_frontiers") }} as contracts
        on days.ddv_frontier_id = contracts.ddv_frontier_id and days.date between contracts.start_date and contracts.end_date
    left join {{ ref("int_admitted_quantities") }} as quantities
        on contracts.contract_id = quantities.contract_id and contracts.ddv_frontier_id = quantities.ddv_frontier_id
        and days.day_type = quantities.day_type
)

select
    contracted.date,
    premises.agent_id,
    count(*) as ddv_frontiers,
    count(case when contracted.lbc_kwh > 0 then 1 end) as frontiers_with_lbc,
    cast(sum(contracted.lbc_kwh) as decimal(18, 3)) as lbc_kwh,
    cast(sum(contracted.contracted_kwh) as decimal(18, 3)) as contracted_kwh,
    cast(sum(greatest(contracted.lbc_kwh - contracted.contracted_kwh, 0)) as decimal(18, 3)) as uncontracted_kwh
from contracted
inner join {{ ref("dim_ddv_frontier_periods") }} as premises
    on contracted.ddv_frontier_id = premises.ddv_frontier_id and contracted.date between premises.valid_from and premises.valid_to
-- Art. 5, parágrafo 2 and art. 8: the others cannot be contracted.
where premises.is_registered and premises.meter_in_use_by is null and not premises.exports_surplus
group by contracted.date, premises.agent_id
