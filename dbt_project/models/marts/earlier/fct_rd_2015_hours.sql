-- Study, 3.1.2 and 3.3: a critical hour's reduction, up to the offer, earns the spot less the scarcity price.
{{ config(tags=["needs_rd_2015_offers"]) }}

with called_days as (
    select baselines.*, {{ each_hour("premises.kwh_HH as measured_kwh_HH") }}
    from {{ ref("int_rd_2015_baselines") }} as baselines
    left join {{ ref("fct_premises_days") }} as premises
        on baselines.ddv_frontier_id = premises.ddv_frontier_id and baselines.date = premises.date
),

called_hours as (
    {{ by_hour("called_days", "ddv_frontier_id, date, status", ["lbc_kwh", "measured_kwh"]) }}
),

hours as (
    select *, {{ discounted("lbc_kwh", "date") }} as discounted_kwh
    from {{ ref("int_rd_2015_offered_hours") }}
    left join called_hours using (ddv_frontier_id, date, hour)
),

verified as (
    select
        *,
        cast(case
            when is_critical is null then null
            when is_critical and status = 'qualified' then least(offered_kwh, {{ reduction("discounted_kwh", "measured_kwh") }})
            else 0
        end as decimal(18, 3)) as verified_kwh
    from hours
)

select
    ddv_frontier_id,
    date,
    hour,
    offered_kwh,
    spot_price_cop_kwh,
    scarcity_price_cop_kwh,
    is_critical,
    lbc_kwh,
    discounted_kwh,
    measured_kwh,
    verified_kwh,
    {{ value_of("verified_kwh", "spot_price_cop_kwh - scarcity_price_cop_kwh") }} as payment_cop
from verified
