-- Study, 3.1.3: the billed days that set a user's target. A bill's energy is spread evenly over its days.
{{ config(tags=["needs_bills"]) }}

with requests as (
    select distinct user_id from {{ source("raw", "six_month_requests") }}
),

months as (
    select distinct
        reference_month,
        {{ add_months("reference_month", 1) }} - 1 as last_day,
        {{ add_months("reference_month", "1 - " ~ param("apagar_paga_average_months", "reference_month")) }} as longest_from
    from {{ ref("int_apagar_paga_days") }}
),

parts as (
    select
        bills.*,
        months.reference_month,
        case when requests.user_id is null then 'month' else 'six_months' end as basis,
        greatest(bills.start_date, case when requests.user_id is null then months.reference_month else months.longest_from end)
            as from_date,
        least(bills.end_date, months.last_day) as to_date,
        {{ days_between("bills.start_date", "bills.end_date") }} + 1 as cycle_days
    from {{ ref("stg_bills") }} as bills
    cross join months
    left join requests on bills.user_id = requests.user_id
)

select
    user_id,
    reference_month,
    start_date,
    end_date,
    basis,
    {{ as_kwh("kwh") }} as billed_kwh,
    {{ days_between("from_date", "to_date") }} + 1 as days,
    {{ kwh(prorated(wh("kwh"), "start_date", "cycle_days", "from_date", "to_date")) }} as consumed_kwh,
    _load_id as load_id,
    _line as line_number
from parts
where from_date <= to_date
