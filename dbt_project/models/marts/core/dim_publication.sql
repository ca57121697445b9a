-- The `publish` step fills in the time.
select
    first_day,
    through,
    code_version,
    has_overrides,
    cast(null as timestamp) as published_at,
    own_models,
    own_expectations,
    own_digest,
    baseline_procedure
from {{ source("raw", "publication") }}
