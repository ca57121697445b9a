-- Study, 3.1.1 (baseline) and Documento 055, 4.4 (direct metering).
{{ config(tags=["needs_ddv_2010_activations"]) }}

with days as (
    select
        activations.*,
        frontiers.agent_id,
        {{ day_code("calendar") }} as day_code,
        premises.kwh as measured_kwh,
        case when activations.method != 'baseline' then meters.kwh end as meter_kwh,
        baselines.lbc_kwh,
        {{ discounted("baselines.lbc_kwh", "activations.date") }} as discounted_kwh,
        means.type_days,
        means.total_wh,
        means.meter_total_wh,
        case
            when frontiers.ddv_frontier_id is null then 'frontier_not_registered'
            when premises.kwh is null then 'not_measured'
            when activations.method = 'baseline' then nullif(baselines.status, 'qualified')
            when meters.kwh is null then 'meter_not_reported'
            when means.total_wh is null or means.history_days < {{ param("earlier_minimum_days", "activations.date") }}
                then 'short_history'
            when means.total_wh <= 0 then 'no_mean'
        end as reason
    from {{ ref("stg_ddv_2010_activations") }} as activations
    inner join {{ ref("dim_days") }} as calendar on activations.date = calendar.date
    left join {{ ref("dim_ddv_frontier_periods") }} as frontiers
        on activations.ddv_frontier_id = frontiers.ddv_frontier_id and activations.date between frontiers.valid_from and frontiers.valid_to
    left join {{ ref("fct_premises_days") }} as premises
        on activations.ddv_frontier_id = premises.ddv_frontier_id and activations.date = premises.date
    left join {{ ref("stg_ddv_meter_readings") }} as meters
        on activations.ddv_frontier_id = meters.ddv_frontier_id and activations.date = meters.date
    left join {{ ref("int_ddv_2010_means") }} as means
        on activations.ddv_frontier_id = means.ddv_frontier_id and activations.date = means.date
    left join {{ ref("fct_ddv_2010_baselines") }} as baselines
        on activations.ddv_frontier_id = baselines.ddv_frontier_id and activations.date = baselines.date
        and activations.method = 'baseline'
),

-- Both direct formulas are scale x (1 - (compared - mean) / mean), with mean = total / type_days.
terms as (
    select
        *,
        case method when 'emergency_plant' then meter_kwh else contracted_kwh end as scale_kwh,
        cast(case method when 'emergency_plant' then measured_kwh + meter_kwh else measured_kwh - meter_kwh end as decimal(18, 3))
            as compared_kwh
    from days
),

in_wh as (
    select *, {{ wh("scale_kwh") }} as scale_wh, {{ wh("compared_kwh") }} as compared_wh from terms
),

uncapped as (
    select
        *,
        cast(case
            when reason is not null then null
            when method = 'baseline' then discounted_kwh - measured_kwh
            else {{ kwh(times_ratio("scale_wh", "2 * total_wh - type_days * compared_wh", "total_wh")) }}
        end as decimal(18, 3)) as formula_kwh
    from in_wh
),

capped as (
    select *, cast(case when formula_kwh > 0 then least(formula_kwh, contracted_kwh) else 0 end as decimal(18, 3)) as ddvv_kwh
    from uncapped
)

select
    ddv_frontier_id,
    date,
    contract_id,
    agent_id,
    method,
    day_code,
    contracted_kwh,
    measured_kwh,
    lbc_kwh,
    discounted_kwh,
    meter_kwh,
    compared_kwh,
    cast(type_days as int) as type_days,
    {{ kwh(divide_rounded("total_wh", "type_days")) }} as mean_kwh,
    formula_kwh,
    ddvv_kwh,
    reason,
    case
        when method = 'emergency_plant' and ddvv_kwh > meter_kwh then 'above_generation'
        when method = 'independent_meter' and ddvv_kwh > 0 and {{ wh("meter_kwh") }} * type_days >= meter_total_wh
            then 'load_did_not_drop'
    end as flag,
    price_cop_kwh,
    case when ddvv_kwh = 0 then cast(0 as decimal(20, 2)) else {{ value_of("ddvv_kwh", "price_cop_kwh") }} end as value_cop,
    _load_id as load_id,
    _line as line_number
from capped
