-- Documento 055, 4.1: OHEF = GI of the hour x (ODEFA + VC - CC - DDVV) / GI of the day.
with backing as (
    select plant_id, date, sum(ddvv_stn_kwh) as ddvv_stn_kwh from {{ ref("fct_plant_days") }}
    group by plant_id, date
),

days as (
    select
        firm.plant_id,
        firm.date,
        firm.generator_id,
        cast(coalesce(backing.ddvv_stn_kwh, 0) as decimal(18, 3)) as ddvv_stn_kwh,
        cast({{ firm_obligation() }} - coalesce(backing.ddvv_stn_kwh, 0) as decimal(18, 3)) as day_obligation_kwh,
        {{ wh(each_hour("ideal.kwh_HH", " +")) }} as ideal_day_wh,
        {{ each_hour("ideal.kwh_HH as ideal_kwh_HH") }}
    from {{ ref("stg_firm_energy") }} as firm
    left join backing on firm.plant_id = backing.plant_id and firm.date = backing.date
    left join {{ ref("stg_plant_generation") }} as ideal
        on firm.plant_id = ideal.plant_id and firm.date = ideal.date and ideal.series = 'ideal'
    where firm.date <= {{ through() }}
),

hours as (
    {{ by_hour("days", "plant_id, date, generator_id, ddvv_stn_kwh, day_obligation_kwh, ideal_day_wh", ["ideal_kwh"]) }}
)

select
    plant_id,
    date,
    hour,
    generator_id,
    ideal_kwh,
    ddvv_stn_kwh,
    day_obligation_kwh,
    {{ kwh(times_ratio(wh("ideal_kwh"), wh("day_obligation_kwh"), "ideal_day_wh")) }} as ohef_kwh
from hours
