{# The order in which reasons apply to a contract, a backing, a programme or an offer. The first is its verdict. #}
{% macro rejection_order(reason) -%}
    case {{ reason }}
    {%- for name in [
        "contract_rejected", "outside_programme", "not_monday", "late", "below_minimum",
        "frontier_not_registered", "meter_in_use", "exports_surplus", "wrong_agent",
        "outside_term", "term_too_long", "registered_late", "above_baseline", "bad_curves", "overlap", "above_contract",
        "duplicate_frontier", "security", "other_programme", "above_reserve", "out_of_merit"
    ] %}
        when '{{ name }}' then {{ loop.index }}
    {%- endfor %}
    end
{%- endmacro %}

{# An aggregate. #}
{% macro first_rejection(reason) %}min_by({{ reason }}, {{ rejection_order(reason) }}){% endmacro %}

{# DDV art. 8, 10 and RD art. 19: the checks that contracts and offers share, on the register of the filing day.
   A row of `filings`, which has `ddv_frontier_id` and `agent_id`, comes once for each `reason` that applies to it. #}
{% macro premises_rejections(filings, filed_on) -%}
    select filings.*, reasons.reason
    from {{ filings }} as filings
    left join {{ in_outlook(ref("int_premises_periods")) }} as premises
        on filings.ddv_frontier_id = premises.ddv_frontier_id and {{ filed_on }} between premises.valid_from and premises.valid_to
    cross join (values ('frontier_not_registered'), ('meter_in_use'), ('exports_surplus'), ('wrong_agent')) as reasons (reason)
    where case reasons.reason
        when 'frontier_not_registered' then premises.is_registered is not true
        when 'meter_in_use' then premises.meter_in_use_by is not null
        when 'exports_surplus' then premises.exports_surplus
        when 'wrong_agent' then premises.agent_id != filings.agent_id
    end
{%- endmacro %}
