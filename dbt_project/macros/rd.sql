{# RD art. 13: joins the step of `int_rd_supply_steps` whose plant is the marginal one for a demand. #}
{% macro covers(steps, hours, demand_kwh) -%}
    {{ steps }}.date = {{ hours }}.date and {{ steps }}.hour = {{ hours }}.hour
    and ({{ steps }}.is_cheapest or {{ demand_kwh }} > {{ steps }}.from_kwh)
    and ({{ steps }}.is_dearest or {{ demand_kwh }} <= {{ steps }}.to_kwh)
{%- endmacro %}

{# RD art. 13c and 13d, both in 10^-12 COP. Plants' prices are per kWh, offers' per MWh. #}
{% macro rd_benefit(price_without, price_with, purchases_kwh, reduction_kwh) -%}
    (1000 * ({{ scaled(price_without, 6) }} * {{ wh(purchases_kwh) }}
    - {{ scaled(price_with, 6) }} * {{ wh("case when " ~ reduction_kwh ~ " > " ~ purchases_kwh ~ " then 0 else " ~ purchases_kwh ~ " - " ~ reduction_kwh ~ " end") }}))
{%- endmacro %}
{% macro rd_cost(price_cop_mwh, energy_kwh) %}({{ scaled(price_cop_mwh, 6) }} * {{ wh(energy_kwh) }}){% endmacro %}
{% macro rd_cop(amount) %}{{ cop(divide_rounded(amount, 10 ** 10)) }}{% endmacro %}
{% macro rd_cost_per_kwh(cost, energy_kwh) %}{{ unscaled(divide_rounded(cost, wide(wh(energy_kwh)) ~ " * 100000"), 4) }}{% endmacro %}

{# RD art. 23: the energy not delivered, at its price times the deviation factor. #}
{% macro rd_deviation(price_cop_mwh, energy_kwh, day) -%}
    {{ cop(times_ratio(rd_cost(price_cop_mwh, energy_kwh), param("rd_deviation_factor", day, scale=10000), 10 ** 14)) }}
{%- endmacro %}

{# RD art. 4e: joins another offer that listed the same frontier first, for the same week or day. An offer of zeros holds none. #}
{% macro is_earlier_claim(rivals, own) -%}
    {{ own }}.is_outlook = {{ rivals }}.is_outlook and {{ own }}.stage = {{ rivals }}.stage
    and {{ own }}.start_date = {{ rivals }}.start_date and {{ own }}.ddv_frontier_id = {{ rivals }}.ddv_frontier_id
    and {{ own }}.offer_id != {{ rivals }}.offer_id and {{ own }}.smallest_mwh > 0 and {{ rivals }}.smallest_mwh > 0
    and (
        {{ own }}.submitted_at > {{ rivals }}.submitted_at
        or ({{ own }}.submitted_at = {{ rivals }}.submitted_at and {{ own }}.offer_id > {{ rivals }}.offer_id)
    )
{%- endmacro %}
