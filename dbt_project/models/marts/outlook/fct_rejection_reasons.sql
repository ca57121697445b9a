-- A verdict names the first reason that applies. Here are all of them, for settled filings and for those ahead.
with reasons as (
    select * from {{ ref("int_contract_rejections") }}
    union all
    select * from {{ ref("int_offer_rejections") }}
)

select
    reasons.kind,
    reasons.id,
    reasons.date,
    reasons.reason,
    reasons.ddv_frontier_id,
    reasons.day_type,
    cast({{ rejection_order("reasons.reason") }} as int) as reason_order,
    reasons.detail,
    {{ as_kwh("reasons.figure_value") }} as figure_value,
    {{ as_kwh("reasons.limit_value") }} as limit_value,
    reasons.unit,
    reasons.is_provisional,
    reasons.agent_id,
    reasons.generator_id,
    reasons.stage,
    reasons.filed_on,
    reasons.start_date,
    reasons.end_date,
    reasons.submitted_at,
    reasons.closes_at,
    {{ as_kwh("reasons.at_stake_kwh") }} as at_stake_kwh,
    reasons.other_id,
    reasons.other_end_date,
    coalesce(premises.agent_id = reasons.agent_id and premises.is_registered and premises.meter_in_use_by is null, false)
        as is_own_premises,
    reasons.load_id,
    reasons.line_number,
    reasons.is_ahead
from reasons
left join {{ in_outlook(ref("int_premises_periods")) }} as premises
    on reasons.ddv_frontier_id = premises.ddv_frontier_id and reasons.filed_on between premises.valid_from and premises.valid_to
