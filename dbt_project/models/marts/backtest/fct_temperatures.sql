{{ config(tags=["needs_temperatures"]) }}

select
    frontier_id,
    date,
    {{ each_hour("celsius_HH") }}
from {{ ref("stg_temperatures") }}
