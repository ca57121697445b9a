-- DDV Anexo 1, 1.1c: the days on which a frontier was asked to reduce, by anything but RD.
with events as (
    select
        contracts.ddv_frontier_id,
        programmes.date,
        'activation' as cause,
        programmes.contract_id as reference
    from {{ ref("int_programmes") }} as programmes
    inner join {{ ref("stg_contracts") }} as contracts on programmes.contract_id = contracts.contract_id
    where programmes.disorder is null
    union all
    select ddv_frontier_id, date, 'test' as cause, kind as reference from {{ ref("stg_tests") }}
    where not cancelled
    union all
    select ddv_frontier_id, date, 'test' as cause, 'past' as reference from {{ ref("stg_past_tests") }}
    union all
    select ddv_frontier_id, date, 'declared' as cause, coalesce(note, '') as reference from {{ ref("stg_event_days") }}
)

select distinct * from events
where date <= {{ through() }}
