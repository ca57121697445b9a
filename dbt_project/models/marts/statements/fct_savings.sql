select
    'ddv' as programme,
    ddv_frontier_id,
    date,
    agent_id,
    contract_id as reference,
    saved_kwh,
    value_cop
from {{ ref("int_ddv_savings") }}
union all
select
    concat('rd_stage_', cast(stage as string)) as programme,
    ddv_frontier_id,
    date,
    agent_id,
    offer_id as reference,
    saved_kwh,
    value_cop
from {{ ref("int_rd_savings") }}
{# dbt must see these refs when it parses, whatever is loaded. #}
{% set ddv_2010, rd_2015, apagar_paga = ref("fct_ddv_2010_days"), ref("fct_rd_2015_days"), ref("int_apagar_paga_savings") %}
{% if is_loaded("ddv_2010_activations") %}
    union all
    select 'ddv_2010', ddv_frontier_id, date, agent_id, contract_id, ddvv_kwh, value_cop from {{ ddv_2010 }}
    where agent_id is not null
{% endif %}
{% if is_loaded("rd_2015_offers") %}
    union all
    select 'rd_2015', ddv_frontier_id, date, agent_id, offer_id, verified_kwh, payment_cop from {{ rd_2015 }}
    where agent_id is not null and status not in ('pending', 'not_critical')
{% endif %}
{% if is_loaded("bills") %}
    union all
    select 'apagar_paga', user_id, date, agent_id, cast(start_date as string), saved_kwh, value_cop from {{ apagar_paga }}
{% endif %}
