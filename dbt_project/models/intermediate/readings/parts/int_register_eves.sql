-- Where a register that is read line by line stands at 0 at midnight: how high it stood on the day before, if that
-- day did not open at 0. The two days share that reading, so the day before's own closing tells nothing.
{{ config(materialized="ephemeral") }}

with registers as {{ never_stored() }} (
    select lines.frontier_id, lines.date, lines.meter, lines.opening_micro, lines.closing_micro, lines.interval_basis, lines.intervals
    from {{ source("raw", "readings") }} as lines
    where
        {{ in_or_beside_batch("lines") }} and lines.line_problem is null
        and (lines.interval_basis is null or lines.interval_basis = 'register')
),

zeros as {{ stored_first() }} (
    select frontier_id, meter, date - 1 as date from registers
    where opening_micro = 0
    union distinct
    select frontier_id, meter, date from registers
    where closing_micro = 0
),

eves as (
    select registers.* from registers
    semi join zeros on registers.frontier_id = zeros.frontier_id and registers.date = zeros.date and registers.meter = zeros.meter
),

readings as (
    select items.frontier_id, items.date, items.meter, items.opening_micro, item.micro, true as is_read_by_line
    from (
        select frontier_id, date, meter, opening_micro, {{ each_item("intervals") }} as item from eves
        where interval_basis = 'register'
    ) as items
    union all
    select frontier_id, date, meter, opening_micro, closing_micro, false from eves
    where interval_basis is null
)

select frontier_id, date + 1 as next_date, meter, max(micro) as highest_micro, bool_or(is_read_by_line) as is_read_by_line
from readings
group by frontier_id, date, meter
having coalesce(max(opening_micro), 1) > 0 and max(micro) > 0
