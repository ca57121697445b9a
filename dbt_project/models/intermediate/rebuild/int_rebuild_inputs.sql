-- The inputs, besides reports, of the models stored as monthly Parquet, each with the first day that it can affect.
with frontier_inputs as (
    select frontier_id, {{ dawn() }} as from_date, {{ fingerprint("'dates', start_date, end_date") }} as digest
    from {{ ref("stg_frontiers") }}
    union all
    -- From the month's first day, since a kind decides whether the month has a curve.
    select frontier_id, {{ month_of("valid_from") }}, {{ fingerprint("valid_from, kind, multiplier, loss_factor, upstream_frontier_id") }}
    from {{ ref("dim_frontier_periods") }}
    union all
    select upstream_frontier_id, valid_from, {{ fingerprint("'plant', frontier_id, valid_to") }}
    from {{ ref("dim_frontier_periods") }}
    where upstream_frontier_id is not null
    union all
    select frontier_id, {{ dawn() }}, {{ day_fingerprint("'registered', curve_day_type") }}
    from {{ ref("stg_registered_curves") }}
    union all
    select frontier_id, valid_from, {{ day_fingerprint("'override', curve_day_type") }}
    from {{ ref("stg_curve_overrides") }}
    union all
    select frontier_id, start_date, {{ fingerprint("'fault', end_date") }} from {{ ref("stg_meter_faults") }}
    union all
    select frontier_id, date, {{ day_fingerprint("'confirmed'", "confirmed") }} from {{ ref("stg_confirmations") }}
    union all
    select frontier_id, date, {{ day_fingerprint("series") }} from {{ ref("stg_plant_schedules") }}
),

-- From the day before, since a baseline rests on the members of its own day.
premises_inputs as (
    select ddv_frontier_id, valid_from - 1 as from_date, {{ fingerprint("'joined', frontier_id") }} as digest
    from {{ ref("dim_member_periods") }}
    union all
    select ddv_frontier_id, valid_to, {{ fingerprint("'left', frontier_id") }} from {{ ref("dim_member_periods") }}
    union all
    select ddv_frontier_id, valid_from, {{ fingerprint("'in use', valid_to") }} from {{ ref("dim_ddv_frontier_periods") }}
    where meter_in_use_by is not null
)

select 'frontier_id' as key_name, frontier_id as id, from_date, digest from frontier_inputs
union all
select 'ddv_frontier_id' as key_name, ddv_frontier_id as id, from_date, digest from premises_inputs
