-- DDV art. 8.1 and 8.2: the ASIC checks the declared LBC; it never takes it.
select
    declared.ddv_frontier_id,
    declared.date,
    declared.day_type,
    declared.lbc_kwh as declared_lbc_kwh,
    baselines.calculated_on,
    baselines.lbc_kwh as computed_lbc_kwh,
    cast(declared.lbc_kwh - baselines.lbc_kwh as decimal(18, 3)) as difference_kwh
from {{ ref("stg_declared_baselines") }} as declared
left join {{ ref("fct_baselines") }} as baselines
    on {{ baseline_in_force("baselines", "declared.ddv_frontier_id", "declared.date", "declared.day_type") }}
