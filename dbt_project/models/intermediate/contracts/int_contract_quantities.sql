-- DDV art. 9, 10.3 and 16.3: what each frontier owes on each type of day, and what a test would ask of it.
with quantities as (
    select
        contracts.contract_id,
        contracts.ddv_frontier_id,
        contracts.start_date,
        day_types.day_type,
        coalesce(
            case day_types.day_type
                when 'sabado' then contracts.kwh_sabado
                when 'domingo' then contracts.kwh_domingo
                when 'festivo' then contracts.kwh_festivo
            end,
            contracts.kwh_day
        ) as quantity_kwh
    from {{ ref("stg_contracts") }} as contracts
    cross join {{ day_types() }}
),

terms as (
    select distinct start_date, end_date from {{ ref("stg_contracts") }}
),

term_day_types as (
    select distinct terms.start_date, terms.end_date, days.day_type
    from terms
    inner join {{ ref("dim_days") }} as days on days.date between terms.start_date and terms.end_date
),

contract_day_types as (
    select distinct contracts.contract_id, term_day_types.day_type
    from {{ ref("stg_contracts") }} as contracts
    inner join term_day_types
        on contracts.start_date = term_day_types.start_date and contracts.end_date = term_day_types.end_date
),

{% set peak = "greatest(" ~ each_hour("kwh_HH") ~ ")" %}
curves as (
    select
        contract_id,
        ddv_frontier_id,
        day_type,
        curve,
        test_start_hour,
        -- A curve of all zeros counts as missing.
        nullif({{ each_hour("kwh_HH", " +") }}, 0) as total_kwh,
        nullif({{ peak }}, 0) as peak_kwh,
        case {{ peak }} {{ each_hour("when kwh_HH then HH", "") }} end as peak_hour
    from {{ ref("stg_contract_curves") }}
),

targets as (
    select
        quantities.*,
        contract_day_types.day_type is not null as is_in_term,
        consumption.total_kwh as consumption_curve_kwh,
        disconnection.total_kwh as disconnection_curve_kwh,
        coalesce(disconnection.test_start_hour, consumption.test_start_hour) as test_start_hour,
        case when disconnection.peak_kwh > 0 then disconnection.peak_hour end as peak_hour,
        -- A missing disconnection curve is flat.
        coalesce(disconnection.peak_kwh, {{ kwh(divide_rounded(wh("quantities.quantity_kwh"), 24)) }}) as hourly_target_kwh
    from quantities
    left join contract_day_types
        on quantities.contract_id = contract_day_types.contract_id and quantities.day_type = contract_day_types.day_type
    {% for curve in ["consumption", "disconnection"] %}
        left join curves as {{ curve }}
            on quantities.contract_id = {{ curve }}.contract_id and quantities.ddv_frontier_id = {{ curve }}.ddv_frontier_id
            and quantities.day_type = {{ curve }}.day_type and {{ curve }}.curve = '{{ curve }}'
    {% endfor %}
)

select
    contract_id,
    ddv_frontier_id,
    day_type,
    is_in_term,
    quantity_kwh,
    {{ as_kwh("consumption_curve_kwh") }} as consumption_curve_kwh,
    {{ as_kwh("disconnection_curve_kwh") }} as disconnection_curve_kwh,
    test_start_hour,
    peak_hour,
    {{ as_kwh("hourly_target_kwh") }} as hourly_target_kwh,
    cast(greatest(1, least(
        {{ param("test_max_hours", "start_date") }},
        {{ quotient(wh("quantity_kwh"), "nullif(" ~ wh("hourly_target_kwh") ~ ", 0)") }}
    )) as int) as test_hours
from targets
