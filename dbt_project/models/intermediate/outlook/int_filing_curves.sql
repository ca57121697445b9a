-- DDV art. 10.3a: the consumption curve that a contract can state, for each baseline on which one is judged.
-- No model reads it, so a run never builds it. `draft` and `precheck` do.
{{ config(materialized="ephemeral") }}

with judged_on as (
    select * from {{ ref("int_baselines") }} as baselines
    semi join {{ ref("int_contract_checks") }} as checks
        on baselines.ddv_frontier_id = checks.ddv_frontier_id and baselines.calculated_on = checks.calculated_on
)

select curves.*, judged_on.is_provisional and not judged_on.is_official as is_provisional
from ({{ curve_shares("judged_on", ref("int_sample_shapes")) }}) as curves
inner join judged_on
    on curves.ddv_frontier_id = judged_on.ddv_frontier_id and curves.calculated_on = judged_on.calculated_on
    and curves.day_type = judged_on.day_type
