-- DDV Anexo 1, 1.1c: the days on which a frontier was asked to reduce, by anything but the RD of 2024.
with activations_of_2010 as (
    {{ latest_rows("ddv_2010_activations", "ddv_frontier_id, date") }}
),

offers_of_2015 as (
    {{ latest_rows("rd_2015_offers", "ddv_frontier_id, date") }}
),

events as (
    select
        contracts.ddv_frontier_id,
        programmes.date,
        'activation' as cause,
        programmes.contract_id as reference
    from {{ ref("int_programmes") }} as programmes
    inner join {{ ref("int_contract_filings") }} as contracts on programmes.contract_id = contracts.contract_id
    where programmes.disorder is null and contracts.is_by_own_agent and contracts.registered_on <= programmes.date
    union all
    select ddv_frontier_id, date, 'test' as cause, kind as reference from {{ ref("stg_tests") }}
    where not cancelled
    union all
    select ddv_frontier_id, date, 'test' as cause, 'past' as reference from {{ ref("stg_past_tests") }}
    union all
    select ddv_frontier_id, date, 'ddv_2010' as cause, contract_id as reference from activations_of_2010
    union all
    select ddv_frontier_id, date, 'rd_2015' as cause, offer_id as reference from offers_of_2015
    where {{ each_hour("mwh_HH", " +") }} > 0
    union all
    select ddv_frontier_id, date, 'declared' as cause, coalesce(note, '') as reference from {{ ref("stg_event_days") }}
)

select distinct * from events
where date is not null
