-- DDV Anexo 2, 1: the registered LBC is the official one in force, else ours. We calculate on every day on which an
-- official LBC starts or ends, so one figure holds from each calculation to the next.
select
    ours.ddv_frontier_id,
    ours.calculated_on,
    ours.day_type,
    ours.valid_until,
    ours.lbc_kwh as computed_lbc_kwh,
    coalesce(official.lbc_kwh, ours.lbc_kwh) as registered_lbc_kwh,
    official.date is not null as is_official,
    official.date as official_date,
    official.version as official_version,
    official.file as official_file,
    official.line_number as official_line_number
from {{ ref("fct_baselines") }} as ours
left join {{ ref("int_official_baselines") }} as official
    on ours.ddv_frontier_id = official.ddv_frontier_id and ours.day_type = official.day_type
    and ours.calculated_on between official.date and coalesce(official.valid_until, {{ forever() }})
    and {{ setting("official_lbcs_rule") }}
