-- DDV art. 4 and Documento 055, 4.1: the DDVV that backs each plant.
select
    plant_id,
    date,
    generator_id,
    count(*) as contracts,
    cast(sum(programmed_kwh) as decimal(18, 3)) as programmed_kwh,
    cast(sum(ddvv_kwh) as decimal(18, 3)) as ddvv_kwh,
    cast(sum(ddvv_stn_kwh) as decimal(18, 3)) as ddvv_stn_kwh
from {{ ref("fct_ddv_contract_days") }}
where status != 'void'
group by plant_id, date, generator_id
