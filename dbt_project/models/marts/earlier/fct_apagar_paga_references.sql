-- Study, 3.1.3: the billed days that set a user's target. A bill's energy is spread evenly over its days.
{{ config(tags=["needs_bills"]) }}

with requests as (
    select distinct user_id from {{ source("raw", "six_month_requests") }}
),

averaged as (
    select distinct
        bills.*,
        terms.reference_month,
        case when requests.user_id is null then 'month' else 'six_months' end as basis,
        cast(case when requests.user_id is null then 1 else terms.average_months end as int) as average_months
    from {{ ref("stg_bills") }} as bills
    cross join (select distinct reference_month, average_months from {{ ref("int_apagar_paga_days") }}) as terms
    left join requests on bills.user_id = requests.user_id
),

parts as (
    select
        *,
        greatest(start_date, {{ add_months("reference_month", "1 - average_months") }}) as from_date,
        least(end_date, last_day(reference_month)) as to_date
    from averaged
)

select
    user_id,
    reference_month,
    start_date,
    end_date,
    basis,
    cast(kwh as decimal(18, 3)) as billed_kwh,
    {{ days_between("from_date", "to_date") }} + 1 as days,
    {{ kwh(prorated(wh("kwh"), "start_date", "cycle_days", "from_date", "to_date")) }} as consumed_kwh,
    _load_id as load_id,
    _line as line_number,
    average_months,
    is_overlapping
from parts
where from_date <= to_date
