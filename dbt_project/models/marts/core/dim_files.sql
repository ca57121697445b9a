{{ config(tags=["readings"]) }}

select
    load_id,
    file,
    kind,
    archive_path,
    sha256,
    run_number,
    loaded_at,
    cast(loaded_at as date) as loaded_on,
    asic_version,
    row_count,
    is_withdrawn,
    kind = 'readings' and regexp_extract(lower(file), '(^|/)aenc[0-9]{4}[^/]*$', 0) != ''
    and {{ setting("aenc_is_at_stn") }} as is_at_stn
from {{ source("raw", "loads") }}
