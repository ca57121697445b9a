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

targeted as (
    select month, agent_id, saved_kwh as bill_kwh, amount_cop from {{ ref("fct_apagar_paga_bills") }}
    where status != 'no_target'
),

totals as (
    select
        month,
        agent_id,
        cast({{ known_sum("case when bill_kwh < 0 then 0 else bill_kwh end") }} as decimal(18, 3)) as saved_kwh,
        cast({{ known_sum("case when bill_kwh > 0 then 0 else -bill_kwh end") }} as decimal(18, 3)) as excess_kwh,
        cast({{ known_sum("case when amount_cop < 0 then 0 else amount_cop end") }} as decimal(20, 2)) as rewards_cop,
        cast({{ known_sum("case when amount_cop > 0 then 0 else -amount_cop end") }} as decimal(20, 2)) as charges_cop,
        cast({{ known_sum("-amount_cop") }} as decimal(20, 2)) as balance_cop
    from targeted
    group by month, agent_id
)

select * from users
left join totals using (month, agent_id)
