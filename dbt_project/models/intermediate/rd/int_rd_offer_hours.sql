-- RD art. 13: dropping the dearest offer while the benefit is under the cost leaves the longest run of the cheapest
-- offers that pays for itself. A day ahead has no market data, so only the CND's own dispatch can decide it.
with offered as (
    {{ by_hour(ref("stg_rd_daily_offers"), "_load_id, _line", ["mwh"]) }}
),

-- A row of an unknown offer waits, and rules nothing.
dispatch as (
    select dispatch.* from {{ ref("stg_rd_dispatch") }} as dispatch
    semi join {{ ref("stg_rd_daily_offers") }} as offers
        on dispatch.offer_id = offers.offer_id and dispatch.date = offers.date
        and cast(offers.submitted_at as date) <= greatest(dispatch.date, {{ through() }})
),

dispatched as (
    {{ by_hour("dispatch", "offer_id, date", ["mwh"]) }}
),

hours as (
    select
        offers.offer_id,
        offers.date,
        offered.hour,
        offers.price_cop_mwh,
        offers.submitted_at,
        cast(offered.mwh * 1000 as decimal(18, 3)) as offered_kwh
    from {{ ref("int_rd_offer_days") }} as offers
    inner join offered on offers.load_id = offered._load_id and offers.line_number = offered._line
    where offers.stage = 2 and offers.reason is null and offered.mwh > 0
),

stacked as (
    select
        *,
        row_number() over merit as merit_rank,
        cast(sum(offered_kwh) over merit as decimal(18, 3)) as reduction_kwh,
        sum({{ rd_cost("price_cop_mwh", "offered_kwh") }}) over merit as cost
    from hours
    window merit as (partition by date, hour order by price_cop_mwh, submitted_at, offer_id)
),

evaluated as (
    select
        stacked.*,
        {{ rd_benefit(
            "market.price_without_cop_kwh", "steps.price_cop_kwh", "market.spot_purchases_kwh", "stacked.reduction_kwh"
        ) }} as benefit
    from stacked
    left join {{ ref("int_rd_market_hours") }} as market on stacked.date = market.date and stacked.hour = market.hour
    left join {{ ref("int_rd_supply_steps") }} as steps
        on {{ covers("steps", "stacked", "market.demand_kwh - stacked.reduction_kwh") }} and market.date is not null
),

decided as (
    select
        *,
        case
            when benefit is null then null
            when merit_rank <= max(case when benefit >= cost then merit_rank end) over (partition by date, hour) then offered_kwh
            else 0
        end as merit_kwh
    from evaluated
),

-- The CND dispatches a day whole, so an offer that its result leaves out was not dispatched.
with_cnd as (
    select decided.*, case when cnd_days.date is not null then coalesce(dispatched.mwh, 0) * 1000 end as cnd_kwh
    from decided
    left join (select distinct date from dispatch) as cnd_days on decided.date = cnd_days.date
    left join dispatched
        on decided.offer_id = dispatched.offer_id and decided.date = dispatched.date and decided.hour = dispatched.hour
)

select
    offer_id,
    date,
    hour,
    price_cop_mwh,
    offered_kwh,
    cast(merit_rank as int) as merit_rank,
    {{ rd_cop("benefit") }} as stack_benefit_cop,
    {{ rd_cop("cost") }} as stack_cost_cop,
    cast(merit_kwh as decimal(18, 3)) as merit_kwh,
    cast(cnd_kwh as decimal(18, 3)) as cnd_kwh,
    -- The CND's own dispatch rules, up to what was offered (art. 21).
    cast(case when cnd_kwh is null then merit_kwh else least(cnd_kwh, offered_kwh) end as decimal(18, 3)) as accepted_kwh
from with_cnd
