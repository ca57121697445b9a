-- Study, 3.1.3 and 3.3: each bill's days in the programme, a calendar month at a time, against the target for as many days.
{{ config(tags=["needs_bills"]) }}

-- Days in a row share the difference between their date and their rank.
with programme_days as (
    select
        *,
        date - cast(row_number() over (partition by month, rate_cents, reference_month, average_months order by date) as int) as run
    from {{ ref("int_apagar_paga_days") }}
),

periods as (
    select month, rate_cents, reference_month, average_months, min(date) as first_day, max(date) as last_day
    from programme_days
    group by month, rate_cents, reference_month, average_months, run
),

targets as (
    select
        user_id,
        reference_month,
        basis,
        average_months,
        cast(sum(days) as int) as reference_days,
        cast(sum(consumed_kwh) as decimal(18, 3)) as reference_kwh,
        bool_or(is_overlapping) as rests_on_overlap
    from {{ ref("fct_apagar_paga_references") }}
    group by user_id, reference_month, basis, average_months
),

parts as (
    select
        bills.*,
        periods.month,
        periods.rate_cents,
        periods.reference_month,
        greatest(bills.start_date, periods.first_day) as from_date,
        least(bills.end_date, periods.last_day) as to_date,
        targets.average_months,
        targets.reference_days,
        targets.reference_kwh,
        case
            when bills.is_overlapping or targets.rests_on_overlap then 'overlapping_bills'
            when targets.user_id is null then 'no_target'
            else 'settled'
        end as status
    from {{ ref("stg_bills") }} as bills
    inner join periods on bills.start_date <= periods.last_day and bills.end_date >= periods.first_day
    left join targets
        on bills.user_id = targets.user_id and periods.reference_month = targets.reference_month
        and targets.average_months = case targets.basis when 'month' then 1 else periods.average_months end
),

counted as (
    select *, {{ days_between("from_date", "to_date") }} + 1 as days from parts
),

compared as (
    select
        *,
        {{ prorated(wh("kwh"), "start_date", "cycle_days", "from_date", "to_date") }} as consumed_wh,
        case when status = 'settled' then {{ times_ratio(wh("reference_kwh"), "days", "reference_days") }} end as target_wh
    from counted
)

select
    user_id,
    start_date,
    from_date,
    to_date,
    end_date,
    month,
    agent_id,
    status,
    cycle_days,
    cast(kwh as decimal(18, 3)) as billed_kwh,
    days,
    {{ kwh("consumed_wh") }} as consumed_kwh,
    reference_month,
    reference_days,
    reference_kwh,
    {{ kwh("target_wh") }} as target_kwh,
    {{ kwh("target_wh - consumed_wh") }} as saved_kwh,
    {{ cop("rate_cents") }} as rate_cop_kwh,
    {{ cop(times_ratio("target_wh - consumed_wh", "rate_cents", 1000)) }} as amount_cop,
    _load_id as load_id,
    _line as line_number,
    average_months
from compared
