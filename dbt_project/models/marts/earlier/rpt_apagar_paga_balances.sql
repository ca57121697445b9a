-- Study, 3.3: what a retailer collects for excess, less what it pays for savings.
{{ config(tags=["needs_bills"]) }}

with bills as (
    select * from {{ ref("fct_apagar_paga_bills") }}
)

select
    bills.month,
    bills.agent_id,
    cast(count(distinct case when bills.status = 'settled' then bills.user_id end) as int) as settled_users,
    cast(count(distinct case when bills.status != 'settled' then bills.user_id end) as int) as unsettled_users,
    {{ as_kwh("sum(case when bills.saved_kwh < 0 then 0 else bills.saved_kwh end)") }} as saved_kwh,
    {{ as_kwh("sum(case when bills.saved_kwh > 0 then 0 else -bills.saved_kwh end)") }} as excess_kwh,
    {{ as_cop("sum(case when bills.amount_cop < 0 then 0 else bills.amount_cop end)") }} as rewards_cop,
    {{ as_cop("sum(case when bills.amount_cop > 0 then 0 else -bills.amount_cop end)") }} as charges_cop,
    {{ as_cop("-sum(bills.amount_cop)") }} as balance_cop
from bills
group by bills.month, bills.agent_id
