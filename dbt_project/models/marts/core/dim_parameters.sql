with overrides as (
    select * from {{ source("raw", "parameter_overrides") }}
),

legal as (
    select * from {{ ref("parameters") }}
)

select
    legal.name,
    legal.valid_from,
    legal.value,
    legal.unit,
    legal.resolution,
    legal.article,
    false as is_override
from legal
anti join overrides on legal.name = overrides.name and legal.valid_from = overrides.valid_from
union all
select distinct
    overrides.name,
    overrides.valid_from,
    overrides.value,
    legal.unit,
    coalesce(overrides.source, 'lineabase.toml') as resolution,
    cast(null as string) as article,
    true as is_override
from overrides
inner join legal on overrides.name = legal.name
