-- Study, 3.1.3: the programme runs on the days whose rate is above 0.
{{ config(tags=["needs_bills"]) }}

select
    date,
    month,
    {{ apagar_paga_rate("date") }} as rate_cents,
    {{ apagar_paga_reference_month("date") }} as reference_month,
    {{ param("apagar_paga_average_months", "date") }} as average_months
from {{ ref("dim_days") }}
where date <= {{ through() }} and {{ apagar_paga_rate("date") }} > 0
