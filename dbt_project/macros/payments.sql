{# DDV art. 9: each frontier's part of a contract's day, in whole Wh that add up. `frontiers` has contract_id, date and
   ddv_frontier_id, the frontier's delivered_wh and quantity_wh, and the contract's contract_wh, programmed_wh and sharing.

   P and Q each owe 100 kWh. P delivers 100 and Q 300, and the contract verifies 200. Pro rata gives them 50 and 150;
   `own_quantity_first` gives each its 100. #}
{% macro ddv_parts(frontiers) -%}
    with claims as (
        select
            contract_id, date, ddv_frontier_id, delivered_wh, quantity_wh, contract_wh, programmed_wh,
            case when sharing = 'own_quantity_first' then least(delivered_wh, quantity_wh) else 0 end as own_wh
        from {{ frontiers }}
    ),

    -- With backings, the own quantities alone can exceed the contract's DDVV. It then goes pro rata to them.
    rests as (
        select
            *,
            case when sum(own_wh) over same_day < contract_wh then own_wh else 0 end as first_wh,
            contract_wh - case when sum(own_wh) over same_day < contract_wh then sum(own_wh) over same_day else 0 end as rest_wh,
            case
                when sum(own_wh) over same_day < contract_wh and sum(delivered_wh - own_wh) over same_day > 0 then delivered_wh - own_wh
                else own_wh
            end as rest_weight
        from claims
        window same_day as (partition by contract_id, date)
    ),

    saved as (
        select contract_id, date, ddv_frontier_id, quantity_wh, contract_wh, programmed_wh, first_wh + share as saved_wh
        from ({{ apportion("rests", "rest_wh", "rest_weight", partition="contract_id, date", tie="ddv_frontier_id") }}) as shares
    ),

    -- The programme is shared by contracted quantity, and a shortfall by what each frontier lacks of its part.
    lacks as (
        select
            contract_id, date, ddv_frontier_id, saved_wh,
            greatest(programmed_wh - contract_wh, 0) as short_wh,
            greatest(share - saved_wh, 0) as lack_wh
        from ({{ apportion("saved", "programmed_wh", "quantity_wh", partition="contract_id, date", tie="ddv_frontier_id") }}) as shares
    )

    select contract_id, date, ddv_frontier_id, {{ kwh("saved_wh") }} as part_kwh, {{ kwh("share") }} as shortfall_kwh
    from ({{ apportion("lacks", "short_wh", "lack_wh", partition="contract_id, date", tie="ddv_frontier_id") }}) as shares
{%- endmacro %}

{# Under a contract's terms, verified energy with no price is not paid for. With no terms, its price is unknown. #}
{% macro verified_price(price, terms) -%}
    coalesce({{ price }}, case when {{ terms }}.contract_id is not null then 0 end)
{%- endmacro %}

{# Energy at a price in USD/MWh, in COP. Only the result is rounded: Wh x 10^-6 USD/MWh x 10^-6 COP/USD are 10^-16 cents. #}
{% macro value_in_usd(energy_kwh, price_usd_mwh, cop_usd) -%}
    {{ cop(divide_rounded(wh(energy_kwh) ~ " * " ~ scaled(price_usd_mwh, 6) ~ " * " ~ scaled(cop_usd, 6), 10 ** 16)) }}
{%- endmacro %}

{# An aggregate: the value that all the rows have. Null if they differ. #}
{% macro common_value(value) -%}
    case when min({{ value }}) = max({{ value }}) and count({{ value }}) = count(*) then max({{ value }}) end
{%- endmacro %}
