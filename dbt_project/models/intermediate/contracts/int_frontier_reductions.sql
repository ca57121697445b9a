-- DDV Anexo 2, on the registered LBC: tests are graded on this, and sanctions come after.
with programmed_hours as (
    {{ by_hour(ref("stg_activations"), "contract_id, date", ["mwh"]) }}
),

activated as (
    select * from {{ ref("int_activated_frontiers") }}
    where date <= {{ through() }}
),

hourly as (
    select
        activated.contract_id,
        activated.ddv_frontier_id,
        activated.date,
        sum(hours.reduction_kwh) as reduction_kwh,
        {{ joined("cast(hours.hour as string)", " ", "cast(hours.hour as int)") }} as verified_hours
    from activated
    inner join programmed_hours
        on activated.contract_id = programmed_hours.contract_id and activated.date = programmed_hours.date
    inner join {{ ref("fct_baseline_hours") }} as hours
        on activated.ddv_frontier_id = hours.ddv_frontier_id and activated.date = hours.date
        and programmed_hours.hour = hours.hour
    where activated.verification = 'hourly' and programmed_hours.mwh > 0
    group by activated.contract_id, activated.ddv_frontier_id, activated.date
)

select
    activated.*,
    hourly.verified_hours,
    baselines.calculated_on,
    baselines.registered_lbc_kwh,
    premises.kwh as measured_kwh,
    cast(case activated.verification
        when 'hourly' then hourly.reduction_kwh
        else {{ reduction("baselines.registered_lbc_kwh", "premises.kwh") }}
    end as decimal(18, 3)) as reduction_kwh
from activated
inner join {{ ref("fct_registered_baselines") }} as baselines
    on {{ baseline_in_force("baselines", "activated.ddv_frontier_id", "activated.date", "activated.day_type") }}
left join {{ ref("fct_premises_days") }} as premises
    on activated.ddv_frontier_id = premises.ddv_frontier_id and activated.date = premises.date
left join hourly
    on activated.contract_id = hourly.contract_id and activated.ddv_frontier_id = hourly.ddv_frontier_id
    and activated.date = hourly.date
