-- Study, 3.3: what a retailer collects for excess, less what it pays for savings.
-- A user with no target owes and earns nothing; one whose bills overlap leaves the totals unknown.
{{ config(tags=["needs_bills"]) }}

with bills as (
    select
        month,
        agent_id,
        user_id,
        status,
        case when status = 'no_target' then 0 else saved_kwh end as saved_kwh,
        case when status = 'no_target' then 0 else amount_cop end as amount_cop
    from {{ ref("fct_apagar_paga_bills") }}
)

select
    month,
    agent_id,
    cast(count(distinct case when status = 'settled' then user_id end) as int) as settled_users,
    cast(count(distinct case when status != 'settled' then user_id end) as int) as unsettled_users,
    {{ as_kwh(known_sum("case when bills.saved_kwh < 0 then 0 else bills.saved_kwh end")) }} as saved_kwh,
    {{ as_kwh(known_sum("case when bills.saved_kwh > 0 then 0 else -bills.saved_kwh end")) }} as excess_kwh,
    {{ as_cop(known_sum("case when amount_cop < 0 then 0 else amount_cop end")) }} as rewards_cop,
    {{ as_cop(known_sum("case when amount_cop > 0 then 0 else -amount_cop end")) }} as charges_cop,
    {{ as_cop(known_sum("-amount_cop")) }} as balance_cop
from bills
group by month, agent_id
