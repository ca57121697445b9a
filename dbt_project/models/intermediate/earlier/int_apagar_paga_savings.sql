-- Study, 3.1.3: a bill's saving and its amount, spread evenly over its days in the programme.
{{ config(tags=["needs_bills"]) }}

select
    bills.user_id,
    days.date,
    bills.agent_id,
    bills.start_date,
    {{ kwh(prorated(wh("bills.saved_kwh"), "bills.from_date", "bills.days", "days.date", "days.date")) }} as saved_kwh,
    {{ cop(prorated(cents("bills.amount_cop"), "bills.from_date", "bills.days", "days.date", "days.date")) }} as value_cop
from {{ ref("fct_apagar_paga_bills") }} as bills
inner join {{ ref("int_apagar_paga_days") }} as days
    on bills.month = days.month and days.date between bills.from_date and bills.to_date
where bills.status = 'settled'
