-- DDV Anexo 2: each frontier's official DDVV beside ours. What the frontiers of a contract and day dispute adds up to
-- their part of its difference in pay, so the cap takes the same share off each.
with frontiers as (
    select
        compared.*,
        days.agent_id,
        days.ddvv_kwh = days.contracted_kwh as is_capped,
        {{ wh("coalesce(compared.ddvv_kwh, 0) - compared.paid_on_kwh") }} as gap_wh,
        {{ wh("days.difference_kwh - days.disputed_kwh") }} as day_wh,
        days.difference_cop - days.disputed_cop as day_cop,
        {{ cents("days.difference_shortfall_cop") }} as shortfall_cents,
        {{ wh("days.difference_kwh") }} as difference_wh
    from {{ ref("int_ddvv_comparisons") }} as compared
    inner join {{ ref("fct_contract_differences") }} as days on compared.contract_id = days.contract_id and compared.date = days.date
    where compared.cause is not null
),

gaps as (
    select *, sum(gap_wh) over (partition by contract_id, date) as gaps_wh from frontiers
),

scaled as (
    select
        *,
        {{ kwh(
            "case when gaps_wh != 0 then " ~ times_ratio("gap_wh", "abs(day_wh)", "abs(gaps_wh)") ~ " when is_capped then 0 else gap_wh end"
        ) }} as part_kwh
    from gaps
),

priced as (
    select
        *,
        {{ worth("part_kwh", "price_cop_kwh") }}
        + {{ cop("coalesce(" ~ times_ratio("abs(shortfall_cents)", wh("part_kwh"), "abs(difference_wh)") ~ ", 0)") }} as part_cop,
        -- It takes what is left by rounding, and by the cap moving energy between frontiers with different prices.
        gap_wh != 0 and row_number() over (
            partition by contract_id, date order by gap_wh != 0 desc, price_cop_kwh is null desc, abs(gap_wh) desc, ddv_frontier_id
        ) = 1 as is_largest
    from scaled
)

select
    contract_id,
    ddv_frontier_id,
    date,
    agent_id,
    official_ddvv_kwh,
    ddvv_kwh,
    cause,
    official_measured_kwh,
    measured_kwh,
    lbc_kwh,
    {{ as_kwh("case cause when 'earlier_lbc' then earlier_lbc_kwh end") }} as earlier_lbc_kwh,
    case cause when 'day_type' then other_day_type end as other_day_type,
    {{ as_kwh("part_kwh + case when is_largest then " ~ kwh("day_wh") ~ " - sum(part_kwh) over same_day else 0 end") }} as disputed_kwh,
    {{ as_cop("part_cop + case when is_largest then day_cop - sum(part_cop) over same_day else 0 end") }} as disputed_cop,
    version,
    file,
    line_number
from priced
window same_day as (partition by contract_id, date)
