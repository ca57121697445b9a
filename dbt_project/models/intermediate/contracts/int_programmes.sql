-- DDV art. 12: a programme is in order within the term and the contract's daily quantity.
with programmes as (
    select
        contract_id,
        date,
        cast(({{ each_hour("mwh_HH", " +") }}) * 1000 as decimal(18, 3)) as programmed_kwh,
        _load_id as load_id,
        _line as line_number
    from {{ ref("stg_activations") }}
),

contracts as (
    select distinct contract_id, start_date, end_date from {{ ref("stg_contracts") }}
),

totals as (
    select
        contract_id,
        day_type,
        cast(sum(quantity_kwh) as decimal(18, 3)) as contracted_kwh
    from {{ ref("int_contract_quantities") }}
    -- Art. 14.3: a backing does not add to the contract's total.
    where backed_on is null
    group by contract_id, day_type
),

checked as (
    select
        programmes.*,
        days.day_type,
        totals.contracted_kwh,
        programmes.date not between contracts.start_date and contracts.end_date as is_outside_term,
        programmes.programmed_kwh > totals.contracted_kwh as is_above_contract
    from programmes
    inner join contracts on programmes.contract_id = contracts.contract_id
    inner join {{ ref("dim_days") }} as days on programmes.date = days.date
    inner join totals on programmes.contract_id = totals.contract_id and days.day_type = totals.day_type
    where programmes.programmed_kwh > 0
)

select *, case when is_outside_term then 'outside_term' when is_above_contract then 'above_contract' end as disorder
from checked
