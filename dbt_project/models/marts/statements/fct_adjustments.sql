-- DDV art. 17 and RD art. 17: what each version of a month, and the current state, owes against the one before.
with versions as (
    select month, version, sequence from {{ ref("dim_versions") }}
    union all
    select month, 'current' as version, max(sequence) + 1 as sequence from {{ ref("dim_versions") }}
    -- Part of a month cannot be compared with the whole of it.
    where last_day(month) <= {{ through() }}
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

-- A version whose RD lines do not add up to 0 was closed without the market's line, which is no new debt.
without_market_line as (
    select month, version from lines
    where concept in ('rd_payment', 'rd_cost_share', 'rd_market_cost')
    group by month, version
    having sum(amount_cop) != 0
),

sides as (
    select
        steps.*,
        lines.role,
        lines.agent_id,
        lines.concept,
        case when lines.version = steps.previous_version then lines.kwh else 0 end as previous_kwh,
        case when lines.version = steps.previous_version then lines.amount_cop else 0 end as previous_amount_cop,
        case when lines.version = steps.version then lines.kwh else 0 end as kwh,
        case when lines.version = steps.version then lines.amount_cop else 0 end as amount_cop
    from steps
    inner join lines on steps.month = lines.month and lines.version in (steps.version, steps.previous_version)
    anti join without_market_line as unstated
        on steps.month = unstated.month and steps.previous_version = unstated.version and lines.role = 'market'
),

paired as (
    select
        month,
        version,
        sequence,
        previous_version,
        role,
        agent_id,
        concept,
        cast(sum(previous_kwh) as decimal(18, 3)) as previous_kwh,
        cast({{ known_sum("previous_amount_cop") }} as decimal(20, 2)) as previous_amount_cop,
        cast(sum(kwh) as decimal(18, 3)) as kwh,
        cast({{ known_sum("amount_cop") }} as decimal(20, 2)) as amount_cop
    from sides
    group by month, version, sequence, previous_version, role, agent_id, concept
)

select
    *,
    cast(kwh - previous_kwh as decimal(18, 3)) as adjustment_kwh,
    cast(amount_cop - previous_amount_cop as decimal(20, 2)) as adjustment_cop
from paired
