-- Results that follow from the texts and change no figure, but deserve a look.
with earnings as (
    select 'contract' as subject, contract_id as subject_id, ddv_frontier_id, date, verification, lbc_kwh, measured_kwh, ddvv_kwh as kwh
    from {{ ref("fct_ddv_frontier_days") }}
    union all
    select 'offer', offer_id, ddv_frontier_id, date, verification, lbc_kwh, measured_kwh, reduction_kwh
    from {{ ref("fct_rd_frontier_days") }}
),

-- The share of the day's energy that would have to move for the declared shape to be the measured one.
shapes as (
    select
        shapes.*,
        {{ wide(wh(each_hour("shapes.shape_kwh_HH", " +"))) }} as declared_wh,
        {{ wide(wh(each_hour("shapes.sample_kwh_HH", " +"))) }} as sample_wh
    from {{ ref("int_hourly_shapes") }} as shapes
    where shapes.is_verified_by_hour and shapes.shape_origin = 'contract' and shapes.lbc_kwh > 0
),

distances as (
    select
        ddv_frontier_id,
        date,
        lbc_kwh,
        {% call for_each_hour(" +") %}
            abs({{ wh("shape_kwh_HH") }} * sample_wh - {{ wh("sample_kwh_HH") }} * declared_wh)
        {% endcall %} as moved,
        2 * declared_wh * sample_wh as whole
    from shapes
),

failures as (
    select * from {{ ref("fct_tests") }}
    where result = 'failed' and contract_id is not null
)

-- Where the stages' periods overlap, one offer id can be in both on a day.
select 'paid_for_zeros' as flag, subject, subject_id, ddv_frontier_id, date, cast(sum(kwh) as decimal(18, 3)) as kwh from earnings
where kwh > 0 and measured_kwh = 0
group by subject, subject_id, ddv_frontier_id, date
union all
select flag, subject, subject_id, ddv_frontier_id, date, kwh from {{ ref("int_zero_hour_flags") }}
union all
select 'no_net_saving', subject, subject_id, ddv_frontier_id, date, kwh from earnings
where kwh > 0 and verification = 'hourly' and measured_kwh >= lbc_kwh
union all
select
    'declared_shape_far',
    'contract',
    contracts.contract_id,
    distances.ddv_frontier_id,
    distances.date,
    {{ kwh(times_ratio(wh("distances.lbc_kwh"), divide_rounded("distances.moved * 10000", "distances.whole"), 10000)) }}
from distances
inner join {{ ref("int_admitted_frontiers") }} as contracts
    on distances.ddv_frontier_id = contracts.ddv_frontier_id and distances.date between contracts.start_date and contracts.end_date
where distances.moved * 10000 > distances.whole * {{ param("review_shape_distance", "distances.date", scale=10000) }}
union all
select flag, 'baseline', day_type, ddv_frontier_id, date, kwh from {{ ref("int_baseline_flags") }}
union all
select
    'met_but_failed', 'contract', failures.contract_id, failures.ddv_frontier_id, failures.date,
    cast(failures.target_kwh - failures.verified_kwh as decimal(18, 3))
from failures
inner join {{ ref("fct_ddv_contract_days") }} as days on failures.contract_id = days.contract_id and failures.date = days.date
where failures.kind = 'activation' and failures.reason != 'official' and days.status = 'met'
union all
-- A failure that opens a run: more follow under the same contract before any pass or new activation.
select
    'repeated_failures', 'contract', contract_id, ddv_frontier_id, date,
    cast(target_kwh - least(verified_kwh, target_kwh) as decimal(18, 3))
from (
    select
        *,
        lead(case when result = 'failed' then kind end) over in_order as next_failure,
        lag(result) over in_order as previous_result
    from {{ ref("fct_tests") }}
    where {{ is_held("result") }} and contract_id is not null
    window in_order as (partition by contract_id, ddv_frontier_id order by date, kind = 'deemed', kind)
) as tests
where
    result = 'failed' and next_failure != 'activation'
    and (kind = 'activation' or (kind = 'first' and previous_result is distinct from 'failed'))
union all
select 'admitted_under_sanction', 'contract', contracts.contract_id, contracts.ddv_frontier_id, contracts.registered_on, contracts.kwh_day
from {{ ref("int_admitted_frontiers") }} as contracts
semi join {{ ref("fct_sanctions") }} as sanctions
    on contracts.ddv_frontier_id = sanctions.ddv_frontier_id
    and contracts.registered_on between sanctions.start_date and coalesce(sanctions.end_date, {{ forever() }})
where contracts.registered_on <= {{ through() }}
union all
select
    'accepted_under_sanction', 'offer', frontiers.offer_id, frontiers.ddv_frontier_id, frontiers.date,
    cast(sum(offers.accepted_kwh) as decimal(18, 3))
from {{ ref("fct_rd_frontier_days") }} as frontiers
inner join {{ ref("fct_rd_offers") }} as offers
    on frontiers.stage = offers.stage and frontiers.offer_id = offers.offer_id and frontiers.date = offers.date
inner join {{ ref("fct_baseline_days") }} as days on frontiers.ddv_frontier_id = days.ddv_frontier_id and frontiers.date = days.date
where days.sanction is not null
group by frontiers.offer_id, frontiers.ddv_frontier_id, frontiers.date
union all
-- The baseline in force knows nothing of the new meter's load.
select 'member_gained', 'frontier', members.frontier_id, members.ddv_frontier_id, members.valid_from, days.computed_lbc_kwh
from {{ ref("dim_member_periods") }} as members
inner join {{ ref("fct_baseline_days") }} as days on members.ddv_frontier_id = days.ddv_frontier_id and members.valid_from = days.date
inner join {{ ref("int_premises") }} as premises on members.ddv_frontier_id = premises.ddv_frontier_id
where members.valid_from > premises.registered_on
union all
select 'invalid_repeat', 'offer', days.offer_id, frontiers.ddv_frontier_id, days.date, cast(sum(days.offered_kwh) as decimal(18, 3))
from {{ ref("fct_rd_offers") }} as days
semi join {{ in_settlement(ref("int_rd_offers")) }} as offers
    on days.stage = offers.stage and days.offer_id = offers.offer_id and offers.has_invalid_repeat
inner join {{ in_settlement(ref("int_rd_offer_frontiers")) }} as frontiers
    on days.stage = frontiers.stage and days.offer_id = frontiers.offer_id
group by days.offer_id, frontiers.ddv_frontier_id, days.date
union all
select 'day_out_of_scale', 'frontier', frontier_id, cast(null as string), date, kwh from {{ ref("int_days_out_of_scale") }}
union all
select 'hour_out_of_scale', 'frontier', frontier_id, cast(null as string), date, kwh from (
    select *, lag(kwh) over in_order as earlier_kwh, min(date) over in_order as first_date
    from {{ ref("int_highest_hours") }}
    window in_order as (partition by frontier_id order by date)
) as hours
where kwh >= earlier_kwh * {{ param("review_hour_ratio", "date") }} and date >= first_date + {{ param("review_history_days", "date") }}
