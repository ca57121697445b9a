-- DDV Anexo 1, 2: a day verified by the hour shows the hourly LBC that was used; any other, its sample's shape.
{{ config(materialized="view") }}

with days as (
    select
        days.*,
        {{ each_hour("consumption.kwh_HH as hour_kwh_HH, curves.kwh_HH as curve_kwh_HH, curves.registered_kwh_HH") }}
    from {{ published_ref("rpt_premises_days") }} as days
    left join {{ published_ref("fct_premises_days") }} as consumption
        on days.ddv_frontier_id = consumption.ddv_frontier_id and days.date = consumption.date
    left join {{ published_ref("fct_baseline_curves") }} as curves
        on days.ddv_frontier_id = curves.ddv_frontier_id and days.calculated_on = curves.calculated_on
        and days.day_type = curves.day_type
),

hours as (
    {{ by_hour(
        "days", "ddv_frontier_id, date, name, agent_id, day_type, event, test_result, sanction",
        ["hour_kwh", "curve_kwh", "registered_kwh"]
    ) }}
),

baselined as (
    select
        hours.*,
        verified.hour is not null as is_verified_by_hour,
        coalesce(verified.computed_lbc_kwh, hours.curve_kwh) as computed_lbc_kwh,
        coalesce(verified.registered_lbc_kwh, hours.registered_kwh) as registered_lbc_kwh,
        {{ as_kwh("case when hours.sanction is null then coalesce(verified.registered_lbc_kwh, hours.registered_kwh) else 0 end") }}
            as lbc_kwh
    from hours
    left join {{ published_ref("fct_baseline_hours") }} as verified
        on hours.ddv_frontier_id = verified.ddv_frontier_id and hours.date = verified.date and hours.hour = verified.hour
)

select
    ddv_frontier_id,
    date,
    hour,
    {{ add_hours("date", "hour - 1") }} as starts_at,
    name,
    agent_id,
    day_type,
    hour_kwh as consumption_kwh,
    lbc_kwh,
    cast(lbc_kwh - hour_kwh as decimal(18, 3)) as gap_kwh,
    computed_lbc_kwh,
    is_verified_by_hour,
    event,
    test_result,
    sanction,
    registered_lbc_kwh
from baselined
