-- DDV Anexo 2, 1: a contract's DDVV and pay on the ASIC's figures, beside ours. Both are capped by the contract.
with frontier_sums as (
    select
        contract_id, date, day_type, has_frontier_rows,
        {{ as_kwh("sum(paid_on_kwh)") }} as paid_on_kwh
    from {{ ref("int_ddvv_comparisons") }}
    group by contract_id, date, day_type, has_frontier_rows
),

caps as (
    select contract_id, day_type, {{ as_kwh("sum(quantity_kwh)") }} as contracted_kwh from {{ ref("fct_contract_frontiers") }}
    group by contract_id, day_type
),

totals as (
    select contract_id, date, ddvv_kwh as official_ddvv_kwh, version, file, line_number from {{ ref("stg_official_ddvv") }}
    where ddv_frontier_id is null
),

our_days as (
    select contract_id, date, programmed_kwh, ddvv_kwh, ddvv_stn_kwh from {{ ref("fct_ddv_contract_days") }}
    where status != 'void'
),

paired as (
    select
        *,
        coalesce(ddvv_kwh, 0) as our_kwh,
        coalesce(least(paid_on_kwh, contracted_kwh), 0) as capped_kwh
    from frontier_sums
    full join totals using (contract_id, date)
    left join our_days using (contract_id, date)
    left join caps using (contract_id, day_type)
),

judged as (
    select
        *,
        case
            when official_ddvv_kwh is null then null
            when ddvv_kwh is null then 'not_ours'
            when {{ agree("official_ddvv_kwh", "ddvv_kwh", "date") }} then 'agrees'
            when {{ agree("official_ddvv_kwh", "capped_kwh", "date") }} then 'frontiers'
            when official_ddvv_kwh = 0 then 'official_zero'
            when {{ agree("official_ddvv_kwh", "paid_on_kwh", "date") }} then 'uncapped'
            when official_ddvv_kwh < ddvv_kwh and {{ agree("official_ddvv_kwh", "programmed_kwh", "date") }} then 'programme'
            when {{ agree("official_ddvv_kwh", "ddvv_stn_kwh", "date") }} then 'loss_factor'
            else 'unexplained'
        end as cause
    from paired
),

paid as (
    select
        *,
        {{ as_kwh("case when cause = 'agrees' then our_kwh else coalesce(official_ddvv_kwh, capped_kwh) end") }} as paid_kwh
    from judged
),

-- A total that no frontier's figure accounts for is shared by contracted quantity.
frontiers as (
    select
        compared.contract_id,
        compared.ddv_frontier_id,
        compared.date,
        compared.price_cop_kwh,
        compared.shortfall_price_cop_kwh,
        compared.sharing,
        {{ wh("case when paid.paid_on_kwh > 0 then compared.paid_on_kwh else greatest(compared.quantity_kwh, 0.001) end") }}
            as delivered_wh,
        {{ wh("coalesce(compared.quantity_kwh, 0)") }} as quantity_wh,
        {{ wh("paid.paid_kwh") }} as contract_wh,
        {{ wh("coalesce(paid.programmed_kwh, 0)") }} as programmed_wh
    from {{ ref("int_ddvv_comparisons") }} as compared
    inner join paid on compared.contract_id = paid.contract_id and compared.date = paid.date
),

parts as (
    {{ ddv_parts("frontiers") }}
),

-- A part that is the same on both sides makes no difference, even with no price.
pay as (
    select
        contract_id,
        date,
        {{ known_sum(
            "case when part_kwh = coalesce(saved_kwh, 0) then 0 else case when saved_kwh is null then 0 else value_cop end - "
            ~ worth("part_kwh", "frontiers.price_cop_kwh") ~ " end"
        ) }} as verified_cop,
        sum(coalesce(shortfall_cop, 0) + {{ value_of("parts.shortfall_kwh", "coalesce(frontiers.shortfall_price_cop_kwh, 0)") }})
            as shortfall_cop
    from frontiers
    inner join parts using (contract_id, ddv_frontier_id, date)
    left join {{ ref("int_ddv_savings") }} using (contract_id, ddv_frontier_id, date)
    group by contract_id, date
),

-- Each kWh counts once: with the frontiers as far as their figures account for it, and else with the total.
split as (
    select
        *,
        our_kwh - paid_kwh as difference_kwh,
        verified_cop + shortfall_cop as difference_cop,
        case
            when cause = 'frontiers' and our_kwh != capped_kwh then 0
            else least(greatest(paid_kwh, least(our_kwh, capped_kwh)), greatest(our_kwh, capped_kwh)) - paid_kwh
        end as own_kwh
    from paid
    left join pay using (contract_id, date)
)

select
    split.contract_id,
    split.date,
    parties.agent_id,
    split.official_ddvv_kwh,
    split.ddvv_kwh,
    split.contracted_kwh,
    split.cause,
    {{ as_kwh("split.difference_kwh") }} as difference_kwh,
    {{ as_cop("case when split.paid_on_kwh is null and split.paid_kwh = 0 then 0 else split.difference_cop end") }} as difference_cop,
    {{ as_kwh("split.own_kwh") }} as disputed_kwh,
    {{ cop("case when split.own_kwh = 0 then 0 else " ~ times_ratio(
        cents("split.difference_cop"), wh("abs(split.own_kwh)"), wh("abs(split.difference_kwh)")
    ) ~ " end") }} as disputed_cop,
    split.version,
    split.file,
    split.line_number,
    {{ as_cop("coalesce(split.shortfall_cop, 0)") }} as difference_shortfall_cop
from split
left join {{ ref("int_contract_parties") }} as parties
    on split.contract_id = parties.contract_id and split.date between parties.valid_from and parties.valid_until
    and parties.registered_on <= {{ through() }}
