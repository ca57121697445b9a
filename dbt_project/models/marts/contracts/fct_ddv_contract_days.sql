-- DDV art. 12 and Anexo 2, 1: the frontiers' sum, capped by the contract.
with frontier_sums as (
    select
        contract_id,
        date,
        cast(sum(ddvv_kwh) as decimal(18, 3)) as frontiers_kwh,
        cast(sum(ddvv_stn_kwh) as decimal(18, 3)) as frontiers_stn_kwh
    from {{ ref("fct_ddv_frontier_days") }}
    group by contract_id, date
),

capped as (
    select
        programmes.*,
        frontier_sums.frontiers_kwh,
        frontier_sums.frontiers_stn_kwh,
        case when admissions.reason is not null then 'contract_rejected' else programmes.disorder end as reason,
        cast(least(coalesce(frontier_sums.frontiers_kwh, 0), programmes.contracted_kwh) as decimal(18, 3)) as ddvv_kwh
    from {{ ref("int_programmes") }} as programmes
    inner join {{ ref("int_contract_admissions") }} as admissions
        on programmes.contract_id = admissions.contract_id and admissions.backed_on is null
    left join frontier_sums on programmes.contract_id = frontier_sums.contract_id and programmes.date = frontier_sums.date
    where programmes.date <= {{ through() }}
)

select
    capped.contract_id,
    capped.date,
    parties.generator_id,
    parties.plant_id,
    parties.agent_id,
    case
        when capped.reason is not null then 'void'
        when capped.ddvv_kwh >= capped.programmed_kwh then 'met'
        else 'short'
    end as status,
    capped.reason,
    capped.programmed_kwh,
    capped.contracted_kwh,
    capped.frontiers_kwh,
    capped.ddvv_kwh,
    -- The cap takes the same share off every frontier.
    {{ pro_rata("capped.ddvv_kwh", "capped.frontiers_stn_kwh", "capped.frontiers_kwh") }} as ddvv_stn_kwh,
    capped.load_id,
    capped.line_number
from capped
inner join {{ ref("int_contract_parties") }} as parties
    on capped.contract_id = parties.contract_id and capped.date between parties.valid_from and parties.valid_until
where parties.registered_on <= {{ through() }}
