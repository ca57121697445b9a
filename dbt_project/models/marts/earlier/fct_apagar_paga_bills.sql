-- Study, 3.1.3 and 3.3: each bill's days in the programme, a calendar month at a time, against the target for as many days.
{{ config(tags=["needs_bills"]) }}

with bills as (
    select
        *,
        {{ days_between("start_date", "end_date") }} + 1 as cycle_days,
        start_date <= lag(end_date) over (partition by user_id order by start_date) as is_overlapping
    from {{ ref("stg_bills") }}
),

-- Days in a row share the difference between their date and their rank.
programme_days as (
    select *, date - cast(row_number() over (partition by month, rate_cents, reference_month order by date) as int) as run
    from {{ ref("int_apagar_paga_days") }}
),

periods as (
    select month, rate_cents, reference_month, min(date) as first_day, max(date) as last_day
    from programme_days
    group by month, rate_cents, reference_month, run
),

targets as (
    select user_id, reference_month, cast(sum(days) as int) as reference_days, {{ as_kwh("sum(consumed_kwh)") }} as reference_kwh
    from {{ ref("fct_apagar_paga_references") }}
    group by user_id, reference_month
),

parts as (
    select
        bills.*,
        periods.*,
        greatest(bills.start_date, periods.first_day) as from_date,
        least(bills.end_date, periods.last_day) as to_date,
        targets.reference_days,
        targets.reference_kwh,
        case
            when overlapping.user_id is not null then 'overlapping_bills'
            when targets.user_id is null then 'no_target'
            else 'settled'
        end as status
    from bills
    inner join periods on bills.start_date <= periods.last_day and bills.end_date >= periods.first_day
    left join targets on bills.user_id = targets.user_id and periods.reference_month = targets.reference_month
    left join (select distinct user_id from bills where is_overlapping) as overlapping on bills.user_id = overlapping.user_id
),

{% set days = "(" ~ days_between("from_date", "to_date") ~ " + 1)" %}
compared as (
    select
        *,
        {{ days }} as days,
        {{ prorated(wh("kwh"), "start_date", "cycle_days", "from_date", "to_date") }} as consumed_wh,
        case when status = 'settled' then {{ divide_rounded(wide(wh("reference_kwh")) ~ " * " ~ days, "reference_days") }} end
            as target_wh
    from parts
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
    {{ as_kwh("kwh") }} as billed_kwh,
    days,
    {{ kwh("consumed_wh") }} as consumed_kwh,
    reference_month,
    reference_days,
    reference_kwh,
    {{ kwh("target_wh") }} as target_kwh,
    {{ kwh("target_wh - consumed_wh") }} as saved_kwh,
    {{ cop("rate_cents") }} as rate_cop_kwh,
    {{ cop(divide_rounded(wide("target_wh - consumed_wh") ~ " * rate_cents", 1000)) }} as amount_cop,
    _load_id as load_id,
    _line as line_number
from compared
