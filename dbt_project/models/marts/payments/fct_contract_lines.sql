-- DDV art. 6.3f and 9: a contract's totals, which both parties may read. They name no frontier.
with parts as (
    select
        contract_id, date, concept, agent_id, generator_id, plant_id, kwh,
        price_cop_kwh, price_usd_mwh, cop_usd, rate_date, amount_cop, provisional_reason
    from {{ ref("fct_contract_payments") }}
    where concept != 'verified'
    union all
    -- All the DDVV, with a price or without.
    select
        contract_id, date, 'verified', agent_id, generator_id, plant_id, saved_kwh,
        price_cop_kwh, null, null, null, value_cop, case when value_cop is null then 'missing_price' end
    from {{ ref("int_ddv_savings") }}
)

select
    contract_id,
    date,
    concept,
    agent_id,
    generator_id,
    plant_id,
    {{ as_kwh("sum(kwh)") }} as kwh,
    {{ common_value("price_cop_kwh") }} as price_cop_kwh,
    price_usd_mwh,
    cop_usd,
    rate_date,
    {{ as_cop(known_sum("amount_cop")) }} as amount_cop,
    max(provisional_reason) as provisional_reason
from parts
group by contract_id, date, concept, agent_id, generator_id, plant_id, price_usd_mwh, cop_usd, rate_date
