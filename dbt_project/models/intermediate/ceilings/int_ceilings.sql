-- DDV Anexo 2, read backwards: the most that a premises may consume and still verify its target.
with targets as (
    select
        ddv_frontier_id, date, event, basis, contract_id as reference, verification, hour_bits, target_kwh,
        declare_by, declared_result, payee_id, is_provisional
    from {{ ref("int_contract_targets") }}
    union all
    select ddv_frontier_id, date, 'rd', basis, offer_id, verification, hour_bits, target_kwh, null, null, payee_id, is_provisional
    from {{ ref("int_offer_targets") }}
),

shaped as (
    select
        targets.ddv_frontier_id, targets.date, targets.event, targets.basis, targets.reference, targets.verification,
        targets.target_kwh, targets.declare_by, targets.declared_result, targets.payee_id,
        periods.agent_id,
        periods.member_count > 0 and periods.meter_in_use_by is null as can_be_measured,
        days.sanction,
        days.calculated_on,
        -- An official LBC is firm, but its hours may still take the shape of a sample that is not.
        targets.is_provisional or days.is_provisional or (baselines.is_provisional and shapes.shape_origin != 'contract')
            as is_provisional,
        case when targets.verification = 'daily' then {{ 2 ** 24 - 1 }} else targets.hour_bits end as hour_bits,
        days.registered_lbc_kwh as day_lbc_kwh,
        {{ each_hour("shapes.shape_kwh_HH", " +") }} as shape_day_kwh,
        {{ each_hour("shapes.shape_kwh_HH") }}
    from targets
    inner join {{ ref("int_baseline_days") }} as days on targets.ddv_frontier_id = days.ddv_frontier_id and targets.date = days.date
    inner join {{ ref("int_baselines") }} as baselines
        on days.ddv_frontier_id = baselines.ddv_frontier_id and days.calculated_on = baselines.calculated_on
        and days.day_type = baselines.day_type
    inner join {{ ref("int_hourly_shapes") }} as shapes
        on targets.ddv_frontier_id = shapes.ddv_frontier_id and targets.date = shapes.date
    inner join {{ ref("int_premises_periods") }} as periods
        on targets.ddv_frontier_id = periods.ddv_frontier_id and periods.is_outlook = (targets.date > {{ through() }})
        and targets.date between periods.valid_from and periods.valid_to
),

spread as (
    select
        *,
        {% call for_each_hour() %}
            case when {{ has_hour("hour_bits", "HH") }} then {{ hourly_lbc("day_lbc_kwh", "shape_kwh_HH", "shape_day_kwh") }} else 0 end
                as weight_kwh_HH
        {% endcall %}
    from shaped
),

-- A whole day is verified on the day's LBC, which its rounded hours may miss by a few Wh.
totals as (
    select *, {{ as_kwh("case when verification = 'daily' then day_lbc_kwh else " ~ each_hour("weight_kwh_HH", " +") ~ " end") }} as lbc_kwh
    from spread
),

limited as (
    select
        *,
        case when target_kwh <= lbc_kwh then {{ as_kwh("lbc_kwh - target_kwh") }} end as ceiling_kwh,
        case when target_kwh > lbc_kwh then 0 when verification = 'daily' then lbc_kwh - target_kwh else target_kwh end as shared_kwh
    from totals
),

shares as (
    {{ apportion_hours("limited", "shared_kwh") }}
)

select
    ddv_frontier_id, date, event, target_kwh, ceiling_kwh, is_provisional, lbc_kwh, verification, basis, reference,
    agent_id, payee_id, calculated_on, sanction, can_be_measured, declare_by, declared_result, hour_bits,
    {% call for_each_hour() %}
        {{ as_kwh("weight_kwh_HH") }} as hour_lbc_kwh_HH,
        {{ as_kwh("case when ceiling_kwh is null then null when verification = 'daily' then share_kwh_HH else weight_kwh_HH - share_kwh_HH end") }}
            as hour_ceiling_kwh_HH
    {% endcall %}
from shares
