-- Study, tables 3.2 and 3.3: a retailer's demand against the reference month's, in total and by day.
{{ config(tags=["needs_bills"]) }}

with months as (
    select agent_id, {{ month_of("date") }} as month, count(*) as days, cast(sum(kwh) as decimal(18, 3)) as kwh
    from {{ ref("stg_retailer_demand") }}
    group by 1, 2
),

-- Part of a month is not a smaller month.
whole_months as (
    select *, {{ wh("kwh") }} as wh from months
    where days = {{ days_between("month", add_months("month", 1)) }}
),

programme as (
    select month, max_by(reference_month, date) as reference_month from {{ ref("int_apagar_paga_days") }}
    group by month
)

select
    months.month,
    months.agent_id,
    programme.reference_month,
    earlier.kwh as reference_kwh,
    later.kwh as demand_kwh,
    {{ ratio("earlier.wh - later.wh", "earlier.wh", 6) }} as monthly_reduction,
    {{ ratio("earlier.wh * later.days - later.wh * earlier.days", "earlier.wh * later.days", 6) }} as daily_reduction
from months
inner join programme on months.month = programme.month
left join whole_months as later on months.agent_id = later.agent_id and months.month = later.month
left join whole_months as earlier on months.agent_id = earlier.agent_id and programme.reference_month = earlier.month
