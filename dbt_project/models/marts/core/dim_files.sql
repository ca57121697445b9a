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
    is_withdrawn
from {{ source("raw", "loads") }}
