-- A register that has run out of digits falls once, from near a power of ten to near 0. Only new loads are searched.
select distinct _load_id as load_id, _line as line_number, frontier_id, date from {{ source("raw", "readings") }}
where
    _load_id > {{ last_published_load() }} and negative_hours = 1 and closing_micro < opening_micro
    and (opening_micro - closing_micro) / 0.8 >= power(10, length(cast(opening_micro as string)))
union all
select earlier.load_id, earlier.line_number, earlier.frontier_id, earlier.date
from {{ source("raw", "published_rollovers") }} as earlier
