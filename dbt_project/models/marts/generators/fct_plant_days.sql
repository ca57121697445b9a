-- DDV art. 4 and Documento 055, 4.1: the DDVV that backs each plant.
select
    plant_id,
    date,
    generator_id,
    count(*) as contracts,
    {{ as_kwh("sum(programmed_kwh)") }} as programmed_kwh,
    {{ as_kwh("sum(ddvv_kwh)") }} as ddvv_kwh,
    {{ as_kwh("sum(ddvv_stn_kwh)") }} as ddvv_stn_kwh
from {{ ref("fct_ddv_contract_days") }}
where status != 'void'
group by plant_id, date, generator_id
