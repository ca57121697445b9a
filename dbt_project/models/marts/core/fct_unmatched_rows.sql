-- Rows that name something not loaded yet. They wait, and count from the run that loads it.
{% set references = {
    "frontier_id": ("frontiers", ["registered_curves", "curve_overrides", "meter_faults", "confirmations", "plant_schedules", "ddv_frontiers"]),
    "ddv_frontier_id": ("ddv_frontiers", ["declared_baselines", "baseline_requests", "event_days", "contract_backings"]),
    "contract_id": ("contracts", ["contract_curves", "activations", "contract_assignments", "contract_backings"]),
    "offer_id": ("offers", ["rd_rejections", "rd_dispatch"])
} %}

with offers as (
    select offer_id from {{ source("raw", "rd_weekly_offers") }}
    union all
    select offer_id from {{ source("raw", "rd_daily_offers") }}
),

unmatched as (
    {% for key, (parent, kinds) in references.items() %}
        {% set is_last_key = loop.last %}
        {% for kind in kinds %}
            select filed._load_id, filed._line, '{{ key }}' as column_name, filed.{{ key }} as id
            from {{ source("raw", kind) }} as filed
            anti join {{ "offers" if parent == "offers" else source("raw", parent) }} as known on filed.{{ key }} = known.{{ key }}
            {{ "union all" if not (is_last_key and loop.last) }}
        {% endfor %}
    {% endfor %}
)

-- One line of a wide file can hold many rows.
select distinct
    files.file,
    unmatched._line as line_number,
    files.kind,
    unmatched.column_name,
    unmatched.id,
    files.load_id
from unmatched
inner join {{ ref("dim_files") }} as files on unmatched._load_id = files.load_id
