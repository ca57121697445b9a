-- DDV Anexo 1, 2: the days that are verified by the hour, each with its baseline and contract.
with wanted as (
    select ddv_frontier_id, date from {{ ref("int_activated_frontiers") }}
    where verification = 'hourly' and date <= {{ through() }}
    union
    select ddv_frontier_id, date from {{ ref("stg_tests") }}
    where date is not null and not cancelled
    union
    select frontiers.ddv_frontier_id, offers.date
    from {{ ref("int_rd_acceptances") }} as offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    where offers.status = 'accepted' and offers.verification = 'hourly'
)

select
    wanted.ddv_frontier_id,
    wanted.date,
    days.day_type,
    baselines.calculated_on,
    baselines.registered_lbc_kwh as lbc_kwh,
    baselines.computed_lbc_kwh,
    contracts.contract_id
from wanted
inner join {{ ref("dim_days") }} as days on wanted.date = days.date
inner join {{ ref("fct_registered_baselines") }} as baselines
    on {{ baseline_in_force("baselines", "wanted.ddv_frontier_id", "wanted.date", "days.day_type") }}
left join {{ ref("int_admitted_frontiers") }} as contracts
    on wanted.ddv_frontier_id = contracts.ddv_frontier_id
    and wanted.date between contracts.start_date and contracts.end_date
