-- DDV art. 11: a contract's parties from its filing to the end of its term, as assigned.
with periods as (
    select
        parties.contract_id,
        greatest(parties.valid_from, contracts.registered_on) as valid_from,
        least({{ settled_end("parties.valid_until") }}, greatest(contracts.end_date, contracts.registered_on)) as valid_to,
        parties.generator_id,
        parties.plant_id,
        parties.agent_id
    from {{ ref("int_contract_parties") }} as parties
    inner join {{ ref("fct_contracts") }} as contracts on parties.contract_id = contracts.contract_id
    where parties.valid_from <= {{ through() }}
)

select * from periods
where valid_from <= valid_to
