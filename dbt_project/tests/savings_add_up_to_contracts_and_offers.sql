-- Sharing a contract's or an offer's total among its frontiers loses no Wh and no cent. A contract has no total in COP.
with entries as (
    select 'ddv' as programme, contract_id as reference, date, ddvv_kwh as kwh, 0 as cop
    from {{ ref("fct_ddv_contract_days") }}
    union all
    select concat('rd_stage_', cast(stage as string)), offer_id, date, verified_kwh, payment_cop
    from {{ ref("fct_rd_offers") }}
    union all
    select programme, reference, date, -saved_kwh, case when programme = 'ddv' then 0 else -value_cop end
    from {{ ref("fct_savings") }}
    where programme in ('ddv', 'rd_stage_1', 'rd_stage_2')
)

select programme, reference, date, sum(kwh) as unshared_kwh, sum(cop) as unshared_cop
from entries
group by programme, reference, date
having sum(kwh) != 0 or sum(cop) != 0
