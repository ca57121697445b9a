-- All that the bulk models read besides reports, each with the first day that it can affect.
{% set inputs = [
    ("stg_frontiers", "frontier_id", dawn(), "start_date, end_date, kind, multiplier"),
    ("stg_registered_curves", "frontier_id", dawn(), "curve_day_type, " ~ each_hour("kwh_HH")),
    ("stg_curve_overrides", "frontier_id", "valid_from", "curve_day_type, " ~ each_hour("kwh_HH")),
    ("stg_meter_faults", "frontier_id", "start_date", "end_date"),
    ("stg_confirmations", "frontier_id", "date", each_hour("confirmed_HH")),
    ("stg_plant_schedules", "frontier_id", "date", "series, " ~ each_hour("kwh_HH")),
    ("stg_ddv_frontiers", "ddv_frontier_id", dawn(), "frontier_id")
] %}

{% for model, key, from_date, columns in inputs %}
    select
        '{{ key }}' as key_name,
        {{ key }} as id,
        {{ from_date }} as from_date,
        {{ fingerprint("'" ~ model ~ "', " ~ columns) }} as digest
    from {{ ref(model) }}
    union all
{% endfor %}
select
    'frontier_id' as key_name,
    upstream_frontier_id as id,
    {{ dawn() }} as from_date,
    {{ fingerprint("frontier_id") }} as digest
from {{ ref("stg_frontiers") }}
where upstream_frontier_id is not null
