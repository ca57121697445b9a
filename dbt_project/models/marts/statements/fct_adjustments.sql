-- DDV art. 17 and RD art. 17: what each version of a month, and the current state, owes against the one before.
with versions as (
    select month, version, sequence from {{ ref("dim_versions") }}
    union all
    select month, 'current' as version, max(sequence) + 1 as sequence from {{ ref("dim_versions") }}
    -- A month that this run does not reach has no current state to compare.
    where month <= {{ through() }}
    group by month
),

steps as (
    select later.month, later.version, later.sequence, earlier.version as previous_version
    from versions as later
    inner join versions as earlier on later.month = earlier.month and later.sequence = earlier.sequence + 1
),

lines as (
    select month, version, role, agent_id, concept, kwh, amount_cop from {{ source("raw", "closed_statements") }}
    union all
    select month, 'current' as version, role, agent_id, concept, kwh, amount_cop from {{ ref("fct_statement_lines") }}
),

paired as (
    select
        steps.month,
        steps.version,
        steps.sequence,
        steps.previous_version,
        lines.role,
        lines.agent_id,
        lines.concept
        {%- for prefix, version in [("previous_", "steps.previous_version"), ("", "steps.version")] %},
        {{ as_kwh("sum(case when lines.version = " ~ version ~ " then lines.kwh else 0 end)") }} as {{ prefix }}kwh,
        {{ as_cop(
            "case when not bool_or(lines.version = " ~ version ~ " and lines.amount_cop is null) then "
            ~ "sum(case when lines.version = " ~ version ~ " then lines.amount_cop else 0 end) end"
        ) }} as {{ prefix }}amount_cop
        {%- endfor %}
    from steps
    inner join lines on steps.month = lines.month and lines.version in (steps.version, steps.previous_version)
    group by steps.month, steps.version, steps.sequence, steps.previous_version, lines.role, lines.agent_id, lines.concept
)

select
    *,
    {{ as_kwh("kwh - previous_kwh") }} as adjustment_kwh,
    {{ as_cop("amount_cop - previous_amount_cop") }} as adjustment_cop
from paired
