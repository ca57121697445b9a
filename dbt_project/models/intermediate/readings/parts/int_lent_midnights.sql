-- A register's reading at midnight closes one day and opens the next, whichever of the two it was sent with.
{{ config(materialized="ephemeral") }}

select
    lines.frontier_id,
    lines.date + sides.days_after as date,
    lines.meter,
    lines.date as stored_date,
    lines._load_id as load_id,
    lines._line as line_number,
    lines.reported_at,
    files.asic_version,
    lines.is_register,
    sides.lent_minute,
    sides.lent_as_minute,
    case when sides.lent_minute = 0 then lines.opening_micro else lines.closing_micro end as micro
from {{ source("raw", "readings") }} as lines
inner join {{ ref("dim_files") }} as files on lines._load_id = files.load_id
cross join (values (-1, 0, 1440), (1, 1440, 0), (0, 0, 0)) as sides (days_after, lent_minute, lent_as_minute)
where
    lines.interval_basis = 'register' and {{ in_or_beside_batch("lines") }} and lines.date <= files.loaded_on
    and (sides.days_after != 0 or {{ is_lone_midnight("lines") }})
    and case when sides.lent_minute = 0 then lines.opening_micro else lines.closing_micro end is not null
