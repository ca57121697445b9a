-- Study, 3.3: what a retailer collects for excess, less what it pays for savings.
-- A user with no target owes and earns nothing; one whose bills overlap leaves the totals unknown.
{{ config(tags=["needs_bills"]) }}

with users as (
    select
        month,
        agent_id,
        cast(count(distinct case when status = 'settled' then user_id end) as int) as settled_users,
        cast(count(distinct case when status != 'settled' then user_id end) as int) as unsettled_users
    from {{ ref("fct_apagar_paga_bills") }}
    group by month, agent_id
),

totals as (
    select
        month,
        agent_id,
        {{ as_kwh(known_sum("case when bills.saved_kwh < 0 then 0 else bills.saved_kwh end")) }} as saved_kwh,
        {{ as_kwh(known_sum("case when bills.saved_kwh > 0 then 0 else -bills.saved_kwh end")) }} as excess_kwh,
        {{ as_cop(known_sum("case when amount_cop < 0 then 0 else amount_cop end")) }} as rewards_cop,
        {{ as_cop(known_sum("case when amount_cop > 0 then 0 else -amount_cop end")) }} as charges_cop,
        {{ as_cop(known_sum("-amount_cop")) }} as balance_cop
    from {{ ref("fct_apagar_paga_bills") }} as bills
    where status != 'no_target'
    group by month, agent_id
)

select * from users
left join totals using (month, agent_id)
