select
    month,
    version,
    sequence,
    closed_at,
    through,
    code_version
from {{ source("raw", "closed_versions") }}
