-- DDV Anexo 1, 2: each day with a programme, a test or an offer, with its baseline and contract.
with events as (
    select ddv_frontier_id, date, verification = 'hourly' as is_by_hour from {{ ref("int_activated_frontiers") }}
    union all
    select ddv_frontier_id, date, true from {{ ref("stg_tests") }}
    where not cancelled
    union all
    select frontiers.ddv_frontier_id, offers.date, offers.status = 'accepted' and offers.verification = 'hourly'
    from {{ ref("int_rd_acceptances") }} as offers
    inner join {{ ref("int_rd_offer_frontiers") }} as frontiers
        on offers.is_outlook = frontiers.is_outlook and offers.stage = frontiers.stage and offers.offer_id = frontiers.offer_id
    where offers.status != 'rejected'
),

wanted as (
    select ddv_frontier_id, date, bool_or(is_by_hour) and date <= {{ through() }} as is_verified_by_hour
    from events
    where date <= {{ horizon() }}
    group by ddv_frontier_id, date
)

select
    wanted.ddv_frontier_id,
    wanted.date,
    wanted.is_verified_by_hour,
    days.day_type,
    baselines.calculated_on,
    baselines.registered_lbc_kwh as lbc_kwh,
    baselines.computed_lbc_kwh,
    contracts.contract_id
from wanted
inner join {{ ref("dim_days") }} as days on wanted.date = days.date
inner join {{ ref("int_baselines") }} as baselines
    on {{ baseline_in_force("baselines", "wanted.ddv_frontier_id", "wanted.date", "days.day_type") }}
left join {{ ref("int_admitted_frontiers") }} as contracts
    on wanted.ddv_frontier_id = contracts.ddv_frontier_id
    and wanted.date between contracts.start_date and contracts.end_date
