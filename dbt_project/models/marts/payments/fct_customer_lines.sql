-- DDV art. 9 and RD art. 18. Each day is rounded before it is added, so the days of a statement add up to its line.
with days as (
    -- A part with no price and a pending offer are no payment yet. They make no line, and leave one provisional.
    select *, coalesce(provisional_reason, '') not in ('missing_price', 'pending_offer') as is_payment
    from {{ ref("fct_customer_days") }}
)

select
    {{ month_of("date") }} as month,
    agent_id,
    customer_id,
    ddv_frontier_id,
    concept,
    {{ as_kwh("sum(case when is_payment then kwh end)") }} as kwh,
    {{ common_value("share") }} as share,
    {{ as_cop("case when not bool_or(is_payment and gross_cop is null) then sum(gross_cop) end") }} as gross_cop,
    {{ as_cop("case when not bool_or(is_payment and gross_cop is null) then sum(customer_cop) end") }} as customer_cop,
    {{ provisional_reason("provisional_reason") }} as provisional_reason
from days
group by 1, 2, 3, 4, 5
having bool_or(is_payment)
