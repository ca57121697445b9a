-- DDV Anexo 2: every frontier of each contract and day for which the ASIC gave a figure, with the cause of any difference.
with official as (
    select * from {{ ref("stg_official_ddvv") }}
    where ddv_frontier_id is not null
),

days as (
    select contract_id, date, count(ddv_frontier_id) > 0 as has_frontier_rows from {{ ref("stg_official_ddvv") }}
    group by contract_id, date
),

frontiers as (
    select contract_id, ddv_frontier_id, date from official
    union
    select contract_id, ddv_frontier_id, date from {{ ref("fct_ddv_frontier_days") }}
    semi join days using (contract_id, date)
    union
    select contract_id, ddv_frontier_id, date from days
    inner join {{ ref("stg_contracts") }} using (contract_id)
    where registered_on <= {{ through() }}
),

paired as (
    select
        frontiers.*,
        calendar.day_type,
        days.has_frontier_rows,
        official.ddvv_kwh as official_ddvv_kwh,
        official.measured_kwh as official_measured_kwh,
        official.version,
        official.file,
        official.line_number,
        ours.verification,
        ours.lbc_kwh,
        ours.measured_kwh,
        ours.ddvv_kwh,
        ours.ddvv_stn_kwh,
        ours.reason,
        quantities.quantity_kwh,
        {{ verified_price("coalesce(admitted.price_cop_kwh, filed.price_cop_kwh)", "terms") }} as price_cop_kwh,
        terms.shortfall_price_cop_kwh,
        terms.sharing
    from frontiers
    inner join days on frontiers.contract_id = days.contract_id and frontiers.date = days.date
    left join {{ ref("dim_days") }} as calendar on frontiers.date = calendar.date
    left join official
        on frontiers.contract_id = official.contract_id and frontiers.ddv_frontier_id = official.ddv_frontier_id
        and frontiers.date = official.date
    left join {{ ref("fct_ddv_frontier_days") }} as ours
        on frontiers.contract_id = ours.contract_id and frontiers.ddv_frontier_id = ours.ddv_frontier_id and frontiers.date = ours.date
    left join {{ ref("stg_contracts") }} as filed
        on frontiers.contract_id = filed.contract_id and frontiers.ddv_frontier_id = filed.ddv_frontier_id
        and filed.registered_on <= {{ through() }}
    left join {{ ref("int_admitted_frontiers") }} as admitted
        on frontiers.contract_id = admitted.contract_id and frontiers.ddv_frontier_id = admitted.ddv_frontier_id
        and admitted.registered_on <= {{ through() }}
    left join {{ ref("int_admitted_quantities") }} as quantities
        on frontiers.contract_id = quantities.contract_id and frontiers.ddv_frontier_id = quantities.ddv_frontier_id
        and calendar.day_type = quantities.day_type and quantities.registered_on <= {{ through() }}
    left join {{ ref("dim_contract_terms") }} as terms on frontiers.contract_id = terms.contract_id
),

earlier_lbcs as (
    select paired.contract_id, paired.ddv_frontier_id, paired.date, max_by(earlier.lbc_kwh, earlier.date) as earlier_lbc_kwh
    from paired
    inner join {{ ref("int_official_baselines") }} as earlier
        on paired.ddv_frontier_id = earlier.ddv_frontier_id and paired.day_type = earlier.day_type and paired.date > earlier.valid_until
    group by paired.contract_id, paired.ddv_frontier_id, paired.date
),

other_day_types as (
    select paired.contract_id, paired.ddv_frontier_id, paired.date, min(other.day_type) as other_day_type
    from paired
    inner join {{ ref("fct_registered_baselines") }} as other
        on paired.ddv_frontier_id = other.ddv_frontier_id and paired.day_type != other.day_type
        and paired.date between other.calculated_on and coalesce(other.valid_until, {{ forever() }})
    where {{ agree("paired.official_ddvv_kwh", "other.registered_lbc_kwh - paired.measured_kwh", "paired.date") }}
    group by paired.contract_id, paired.ddv_frontier_id, paired.date
),

judged as (
    select
        *,
        case
            when not has_frontier_rows or coalesce(official_ddvv_kwh, ddvv_kwh) is null then null
            when ddvv_kwh is null then 'not_ours'
            when official_ddvv_kwh is null then 'not_official'
            when {{ agree("official_ddvv_kwh", "ddvv_kwh", "date") }} then 'agrees'
            when reason is not null then reason
            when official_ddvv_kwh = 0 then 'official_zero'
            when official_measured_kwh is not null and not {{ agree("official_measured_kwh", "measured_kwh", "date") }} then 'consumption'
            when official_ddvv_kwh < ddvv_kwh and {{ agree("official_ddvv_kwh", "quantity_kwh", "date") }} then 'cap'
            when verification = 'hourly' and {{ agree("official_ddvv_kwh", reduction("lbc_kwh", "measured_kwh"), "date") }} then 'whole_day'
            when verification = 'daily' and {{ agree("official_ddvv_kwh", "earlier_lbc_kwh - measured_kwh", "date") }} then 'earlier_lbc'
            when verification = 'daily' and other_day_type is not null then 'day_type'
            when {{ agree("official_ddvv_kwh", "ddvv_stn_kwh", "date") }} then 'loss_factor'
            else 'unexplained'
        end as cause
    from paired
    left join earlier_lbcs using (contract_id, ddv_frontier_id, date)
    left join other_day_types using (contract_id, ddv_frontier_id, date)
)

select
    *,
    -- A figure that agrees is not in dispute, and a frontier that the ASIC left out was paid nothing.
    {{ as_kwh("coalesce(case when cause != 'agrees' then official_ddvv_kwh else ddvv_kwh end, 0)") }} as paid_on_kwh
from judged
