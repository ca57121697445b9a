-- For each month and DDV concept, generators pay what agents are paid, for the same energy; or both sides are unknown.
select
    month,
    concept,
    sum(case role when 'agent' then kwh else -kwh end) as unmatched_kwh,
    sum(amount_cop) as unmatched_cop
from {{ ref("fct_statement_lines") }}
where concept in ('ddv_availability', 'ddv_verified', 'ddv_shortfall')
group by month, concept
having
    sum(case role when 'agent' then kwh else -kwh end) != 0
    or bool_or(role = 'agent' and amount_cop is null) != bool_or(role = 'generator' and amount_cop is null)
    or (count(amount_cop) = count(*) and sum(amount_cop) != 0)
