-- DDV art. 9: the cover that each frontier gives on each day of a contract's term, activated or not.
with quantities as (
    select
        *,
        -- Art. 14.3: a backing does not add to the contract's total.
        sum(case when backed_on is null then quantity_kwh else 0 end) over (partition by contract_id, day_type) as contracted_kwh
    from {{ ref("int_admitted_quantities") }}
),

frontiers as (
    select
        quantities.contract_id,
        quantities.ddv_frontier_id,
        days.date,
        quantities.backed_on,
        quantities.quantity_kwh,
        days.is_provisional,
        {{ wh("quantities.contracted_kwh") }} as contracted_wh,
        case
            when premises.is_registered and premises.meter_in_use_by is null then {{ wh("least(quantities.quantity_kwh, days.lbc_kwh)") }}
            else 0
        end as offered_wh
    from quantities
    inner join {{ ref("int_baseline_days") }} as days
        on quantities.ddv_frontier_id = days.ddv_frontier_id and quantities.day_type = days.day_type
        and days.date between quantities.start_date and quantities.end_date
    inner join {{ in_outlook(ref("int_premises_periods")) }} as premises
        on days.ddv_frontier_id = premises.ddv_frontier_id and days.date between premises.valid_from and premises.valid_to
    where quantities.quantity_kwh > 0
),

capped as (
    select *, least(sum(offered_wh) over (partition by contract_id, date), contracted_wh) as available_wh from frontiers
),

shares as (
    {{ apportion("capped", "available_wh", "offered_wh", partition="contract_id, date", tie="ddv_frontier_id") }}
)

select
    shares.contract_id,
    shares.ddv_frontier_id,
    shares.date,
    parties.agent_id,
    parties.generator_id,
    parties.plant_id,
    shares.backed_on,
    shares.is_provisional,
    shares.quantity_kwh,
    {{ kwh("shares.share") }} as available_kwh
from shares
inner join {{ ref("int_contract_parties") }} as parties
    on shares.contract_id = parties.contract_id and shares.date between parties.valid_from and parties.valid_until
