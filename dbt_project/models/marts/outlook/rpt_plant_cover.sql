-- DDV art. 4 and 15; Documento 055, 3.5.3 and 4.1: a plant's obligation, and the cover that it has, at the STN.
with factors as (
    select ddv_frontier_id, valid_from, latest_until, {{ scaled("loss_factor", 14) }} as factor from {{ ref("int_loss_factors") }}
),

-- The days on which a test is due, among those after a pass.
owed as (
    select contract_id, ddv_frontier_id, valid_from, min(arose_on) as due_from from {{ ref("int_test_obligations") }}
    where is_outlook
    group by contract_id, ddv_frontier_id, valid_from
),

frontiers as (
    select
        days.plant_id,
        days.date,
        days.generator_id,
        days.is_provisional,
        -- Art. 14.3: a backing does not add to the contract's total.
        case when days.backed_on is null then factors.factor * {{ wh("days.quantity_kwh") }} else 0 end as contracted,
        case when days.available_kwh > 0 then factors.factor * {{ wh("days.available_kwh") }} else 0 end as available,
        passes.valid_from is not null and not coalesce(owed.due_from <= days.date, false) as is_tested
    from {{ ref("int_availability") }} as days
    left join factors on days.ddv_frontier_id = factors.ddv_frontier_id and days.date between factors.valid_from and factors.latest_until
    left join (select * from {{ ref("int_test_records") }} where is_passed) as passes
        on days.ddv_frontier_id = passes.ddv_frontier_id and days.date between passes.valid_from and passes.valid_to
    left join owed
        on days.contract_id = owed.contract_id and days.ddv_frontier_id = owed.ddv_frontier_id and passes.valid_from = owed.valid_from
),

terms as (
    select distinct
        parties.plant_id,
        parties.generator_id,
        greatest(contracts.start_date, parties.valid_from) as valid_from,
        least(contracts.end_date, parties.valid_until) as valid_to
    from {{ ref("int_admitted_frontiers") }} as contracts
    inner join {{ ref("int_contract_parties") }} as parties on contracts.contract_id = parties.contract_id
),

-- A day of a term has its row even if nothing is contracted for its type.
term_days as (
    select distinct terms.plant_id, days.date, terms.generator_id
    from terms
    inner join {{ ref("dim_days") }} as days on days.date between terms.valid_from and terms.valid_to
    where days.date between (select min(earliest.valid_from) from terms as earliest) and {{ horizon() }}
),

entries as (
    select
        plant_id, date, generator_id, is_provisional, {{ as_kwh("null") }} as obligation_kwh,
        contracted, available, case when is_tested then available else 0 end as tested
    from frontiers
    union all
    select plant_id, date, generator_id, false, null, 0, 0, 0 from term_days
    union all
    select plant_id, date, generator_id, false, {{ as_kwh(firm_obligation()) }}, 0, 0, 0
    from {{ ref("stg_firm_energy") }}
    where date <= {{ horizon() }}
),

-- Whether these days have a contract depends on a provisional LBC.
undecided as (
    select distinct
        parties.plant_id,
        greatest(filings.start_date, parties.valid_from) as valid_from,
        least(filings.end_date, parties.valid_until) as valid_to
    from {{ ref("int_contract_filings") }} as filings
    semi join {{ ref("int_contract_admissions") }} as admissions
        on filings.filing_order = admissions.filing_order and admissions.is_provisional
    inner join {{ ref("int_contract_parties") }} as parties on filings.contract_id = parties.contract_id
),

totals as (
    select
        plant_id,
        date,
        max(obligation_kwh) as obligation_kwh,
        {{ known_sum("contracted") }} as contracted,
        {{ known_sum("available") }} as available,
        {{ known_sum("tested") }} as tested,
        {{ common_value("generator_id") }} as generator_id,
        bool_or(is_provisional) as is_provisional
    from entries
    group by plant_id, date
),

undecided_days as (
    select plant_id, date from totals
    semi join undecided on totals.plant_id = undecided.plant_id and totals.date between undecided.valid_from and undecided.valid_to
)

select
    totals.plant_id,
    totals.date,
    totals.obligation_kwh,
    {{ kwh(divide_rounded("totals.contracted", 10 ** 14)) }} as contracted_kwh,
    {{ kwh(divide_rounded("totals.available", 10 ** 14)) }} as available_kwh,
    {{ kwh(divide_rounded("totals.tested", 10 ** 14)) }} as tested_kwh,
    totals.generator_id,
    totals.date <= {{ through() }} as is_settled,
    totals.is_provisional or undecided_days.date is not null as is_provisional
from totals
left join undecided_days on totals.plant_id = undecided_days.plant_id and totals.date = undecided_days.date
