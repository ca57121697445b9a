-- A party's statement is its lines, with nothing left out; it is unknown exactly where one of them is.
with lines as (
    select month, role, agent_id, {{ net_total() }} as net_cop, true as has_lines
    from {{ ref("fct_statement_lines") }}
    where role != 'market'
    group by month, role, agent_id
),

statements as (
    select month, 'agent' as role, agent_id, net_cop, true as has_statement from {{ ref("rpt_agent_statements") }}
    union all
    select month, 'generator', generator_id, net_cop, true from {{ ref("rpt_generator_statements") }}
)

select month, role, agent_id, lines.net_cop as lines_cop, statements.net_cop as statement_cop
from lines
full join statements using (month, role, agent_id)
where lines.has_lines is null or statements.has_statement is null or lines.net_cop is distinct from statements.net_cop
