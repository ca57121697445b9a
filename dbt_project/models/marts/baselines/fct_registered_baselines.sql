-- DDV Anexo 2, 1.
select
    ddv_frontier_id,
    calculated_on,
    day_type,
    {{ settled_end("valid_until") }} as valid_until,
    computed_lbc_kwh,
    registered_lbc_kwh,
    is_official,
    official_date,
    official_version,
    official_file,
    official_line_number,
    official_load_id
from {{ ref("int_baselines") }}
where calculated_on <= {{ through() }}
