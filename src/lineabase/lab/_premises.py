"""The published days of a premises, as a calculation of its LBC sees them."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

import duckdb
import pyarrow as pa

from lineabase.lab.creg_2022 import Calculation, Day
from lineabase.lab.history import DAY_TYPES
from lineabase.lab.parameters import Parameters

# DDV art. 8.4: a day adds up, and needs measured, only its members that are still members on the calculation's date.
_MEASURED_DAYS = """
    with members as (
        select wanted.*, frontier_id, valid_from, valid_to
        from wanted join dim_member_periods using (ddv_frontier_id)
        where valid_from <= calculated_on
        qualify max(valid_to) over (partition by position, frontier_id) >= calculated_on
    ),
    member_days as (
        select position, ddv_frontier_id, frontier_id, date, day_type
        from members join dim_days on date between valid_from and valid_to
        where date < calculated_on and date >= calculated_on - $reach::int
    ),
    events as (select distinct ddv_frontier_id, date, true as is_event from fct_event_days)

    select position, date, day_type, cast(sum(kwh) * 1000 as bigint), bool_or(coalesce(is_event, false))
    from member_days
    left join (select frontier_id, date, kwh from fct_readings where source in ('meter', 'backup_meter'))
        using (frontier_id, date)
    left join events using (ddv_frontier_id, date)
    anti join dim_ddv_frontier_periods as periods
        on periods.ddv_frontier_id = member_days.ddv_frontier_id and date between valid_from and valid_to
        and meter_in_use_by is not null
    group by position, date, day_type
    having count(kwh) = count(*)
    order by position, date
"""
# No procedure ends its sample more days than this before the eve.
_LONGEST_LAG = 7


def calculations(
    con: duckdb.DuckDBPyConnection, wanted: Sequence[tuple[str, date]], parameters: Parameters
) -> Iterator[Calculation]:
    """One for each premises and date of `wanted`, in its order."""
    if not wanted:
        return
    ids, dates = zip(*wanted, strict=True)
    spans = ("baseline_sample_days", "baseline_lookback_days", "baseline_festivo_lookback_days")
    reach = _LONGEST_LAG + max(parameters.days(on, name) for on in set(dates) for name in spans)
    con.register("wanted", pa.table({"position": range(len(ids)), "ddv_frontier_id": ids, "calculated_on": dates}))
    try:
        rows = con.execute(_MEASURED_DAYS, {"reach": reach}).fetchall()
    finally:
        con.unregister("wanted")
    measured = {
        position: [Day(day.toordinal(), DAY_TYPES.index(kind), wh, is_event) for _, day, kind, wh, is_event in days]
        for position, days in groupby(rows, key=lambda row: row[0])
    }
    for position, on in enumerate(dates):
        yield Calculation(on, on.toordinal(), measured.get(position, ()), parameters)
