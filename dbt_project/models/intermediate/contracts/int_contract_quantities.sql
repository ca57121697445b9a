-- DDV art. 9, 10.3 and 16.3: what each frontier of a filing owes on each type of day, and what a test would ask of it.
with quantities as (
    select
        filings.filing_order,
        filings.contract_id,
        filings.ddv_frontier_id,
        filings.backed_on,
        filings.registered_on,
        filings.start_date,
        filings.end_date,
        day_types.day_type,
        coalesce(
            case day_types.day_type
                when 'sabado' then filings.kwh_sabado
                when 'domingo' then filings.kwh_domingo
                when 'festivo' then filings.kwh_festivo
            end,
            filings.kwh_day
        ) as quantity_kwh
    from {{ ref("int_contract_filings") }} as filings
    cross join {{ day_types() }}
),

term_day_types as (
    select distinct terms.start_date, terms.end_date, days.day_type
    from (select distinct start_date, end_date from {{ ref("int_contract_filings") }}) as terms
    inner join {{ ref("dim_days") }} as days on days.date between terms.start_date and terms.end_date
),

peaks as (
    select *, greatest({{ each_hour("kwh_HH") }}) as peak_kwh from {{ ref("stg_contract_curves") }}
),

curves as (
    select
        contract_id,
        ddv_frontier_id,
        day_type,
        curve,
        test_start_hour,
        -- A curve of all zeros counts as missing.
        nullif({{ each_hour("kwh_HH", " +") }}, 0) as total_kwh,
        nullif(peak_kwh, 0) as peak_kwh,
        case peak_kwh {{ each_hour("when kwh_HH then HH", "") }} end as peak_hour
    from peaks
),

targets as (
    select
        quantities.*,
        term_day_types.day_type is not null as is_in_term,
        cast(consumption.total_kwh as decimal(18, 3)) as consumption_curve_kwh,
        cast(disconnection.total_kwh as decimal(18, 3)) as disconnection_curve_kwh,
        coalesce(disconnection.test_start_hour, consumption.test_start_hour) as test_start_hour,
        case when disconnection.peak_kwh > 0 then disconnection.peak_hour end as peak_hour,
        -- A missing disconnection curve is flat.
        coalesce(disconnection.peak_kwh, {{ divided("quantities.quantity_kwh", 24) }}) as hourly_target_kwh
    from quantities
    left join term_day_types
        on quantities.start_date = term_day_types.start_date and quantities.end_date = term_day_types.end_date
        and quantities.day_type = term_day_types.day_type
    left join curves as consumption
        on quantities.contract_id = consumption.contract_id and quantities.ddv_frontier_id = consumption.ddv_frontier_id
        and quantities.day_type = consumption.day_type and consumption.curve = 'consumption'
    left join curves as disconnection
        on quantities.contract_id = disconnection.contract_id and quantities.ddv_frontier_id = disconnection.ddv_frontier_id
        and quantities.day_type = disconnection.day_type and disconnection.curve = 'disconnection'
)

select *, {{ times_within("hourly_target_kwh", "quantity_kwh") }} as covered_hours
from targets
