-- DDV Anexo 1, up to the last day settled. int_baselines has the rule, step by step, and also the days ahead.
select
    ddv_frontier_id,
    calculated_on,
    day_type,
    cause,
    {{ settled_end("valid_until") }} as valid_until,
    sample_days,
    estimate_kwh,
    rrmse,
    tier,
    lbc_kwh
from {{ ref("int_baselines") }}
where calculated_on <= {{ through() }}
