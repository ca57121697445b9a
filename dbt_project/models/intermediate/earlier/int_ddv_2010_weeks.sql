-- Study, 3.1.1: the weeks for which the decomposition is needed.
{{ config(tags=["needs_ddv_2010_activations"]) }}

select distinct
    activations.ddv_frontier_id,
    days.date - (days.weekday - 1) as calculated_on
from {{ ref("stg_ddv_2010_activations") }} as activations
inner join {{ ref("dim_days") }} as days on activations.date = days.date
where activations.method = 'baseline'
