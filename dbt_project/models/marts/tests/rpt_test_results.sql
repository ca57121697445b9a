-- DDV art. 16.9: results and cancellations, with no energy figure.
with listed as (
    select ddv_frontier_id, date, kind, contract_id, result, other_result from {{ ref("fct_tests") }}
    where result != 'void' and kind != 'past'
    union
    -- A request cancelled before it had a day is listed on the day that it was made.
    select
        ddv_frontier_id,
        requested_on as date,
        kind,
        cast(null as string) as contract_id,
        'cancelled' as result,
        cast(null as string) as other_result
    from {{ ref("stg_tests") }}
    where cancelled and scheduled_on is null and kind = 'second' and requested_on <= {{ through() }}
)

select
    listed.*,
    coalesce(parties.agent_id, premises.agent_id) as agent_id
from listed
left join {{ ref("dim_ddv_frontier_periods") }} as premises
    on listed.ddv_frontier_id = premises.ddv_frontier_id and listed.date between premises.valid_from and premises.valid_to
left join {{ ref("int_contract_parties") }} as parties
    on listed.contract_id = parties.contract_id and listed.date between parties.valid_from and parties.valid_until
