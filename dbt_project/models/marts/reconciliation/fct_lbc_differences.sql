-- DDV Anexo 1 and Anexo 2, 1: each LBC that the ASIC registered, beside the one that we calculate on its date.
select
    official.ddv_frontier_id,
    official.date,
    official.day_type,
    premises.agent_id,
    {{ settled_end("official.valid_until") }} as valid_until,
    official.lbc_kwh as official_lbc_kwh,
    ours.lbc_kwh as computed_lbc_kwh,
    {{ agree("official.lbc_kwh", "ours.lbc_kwh", "official.date") }} as agrees,
    {{ as_kwh("ours.lbc_kwh - official.lbc_kwh") }} as difference_kwh,
    official.rrmse as official_rrmse,
    ours.rrmse,
    ours.tier,
    official.version,
    official.file,
    official.line_number
from {{ ref("int_official_baselines") }} as official
inner join {{ ref("fct_baselines") }} as ours
    on official.ddv_frontier_id = ours.ddv_frontier_id and official.date = ours.calculated_on and official.day_type = ours.day_type
left join {{ ref("dim_ddv_frontier_periods") }} as premises
    on official.ddv_frontier_id = premises.ddv_frontier_id and official.date between premises.valid_from and premises.valid_to
