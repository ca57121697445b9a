-- DDV art. 17.
select
    ddv_frontier_id,
    date,
    day_type,
    calculated_on,
    computed_lbc_kwh,
    lbc_kwh,
    sanction,
    registered_lbc_kwh,
    is_official
from {{ ref("int_baseline_days") }}
where date <= {{ through() }}
