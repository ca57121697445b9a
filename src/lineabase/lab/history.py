"""The published readings, calendar and event days, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import duckdb
import numpy as np
from numpy.typing import NDArray

from lineabase.workspace import register
from lineabase.workspace.errors import LineabaseError

Array = NDArray[Any]

DAY_TYPES = ("laboral", "sabado", "domingo", "festivo")
LABORAL, SABADO, DOMINGO, FESTIVO = range(4)
MONDAY, FRIDAY, SATURDAY, SUNDAY = 0, 4, 5, 6
GENERATION_KINDS = ("central_plant", "small_plant")
EVERY_FRONTIER = "*"
# Wider than the regulation's event days: a user whose offer, programme or test came to nothing may still have reduced.
EVENTS = """(
    select ddv_frontier_id, date from fct_event_days
    union select ddv_frontier_id, date from fct_tests
    union select unnest(regexp_split_to_array(ddv_frontier_ids, '\\s+')), date from fct_rd_offers where offered_kwh > 0
    union select ddv_frontier_id, date from fct_ddv_contract_days join fct_contract_frontiers using (contract_id)
)"""
EARLIER_EVENTS = ("fct_ddv_2010_days", "fct_rd_2015_days")
# Also of premises that are still to be registered.
_MEMBERS = "rpt_outlook_members"


@dataclass(frozen=True)
class History:
    frontier_ids: list[str]
    # By day: consecutive dates, and each one's index in DAY_TYPES.
    dates: list[date]
    day_type: Array
    # By frontier and day. `wh` is exact, and means nothing where the day was not measured.
    is_measured: Array
    is_event: Array
    wh: Array
    # kWh by frontier, day and hour, on clean days alone: no method can learn from an estimate or an event.
    load: Array
    # By frontier: a number that the frontiers of one premises share.
    premises: Array
    celsius: Array | None = None

    @cached_property
    def is_clean(self) -> Array:
        """Measured, and without an event."""
        return np.asarray(self.is_measured & ~self.is_event)

    @cached_property
    def kwh(self) -> Array:
        return np.where(self.is_clean, self.wh / 1000, np.nan)

    @cached_property
    def weekday(self) -> Array:
        return np.array([day.weekday() for day in self.dates])

    @cached_property
    def seven_types(self) -> Array:
        """Monday to Saturday, and Sundays with holidays (Documento CREG 055 de 2010)."""
        return np.where(self.day_type == FESTIVO, SUNDAY, self.weekday)

    def blank(self) -> Array:
        return np.full_like(self.load, np.nan)


def ratio(numerator: Any, denominator: Any, otherwise: float = np.nan) -> Array:
    """A quotient where the denominator is above 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(denominator > 0, numerator / denominator, otherwise)


def known_mean(values: Array, axis: int | tuple[int, ...]) -> Array:
    """The mean of what is not NaN; NaN, with no warning, where all is."""
    return ratio(np.nansum(values, axis), (~np.isnan(values)).sum(axis))


def read_history(con: duckdb.DuckDBPyConnection, events: Sequence[str] = ()) -> History:
    """The commercial frontiers that consume, from the first reported day to the last settled.

    `events` names the relations that list event days, in place of the default ones.
    """
    calendar = con.execute(
        "select date, day_type from dim_days, dim_publication where date between first_day and through order by date"
    ).fetchall()
    if not calendar:
        raise LineabaseError("the published marts hold no readings to score; load some and call `lineabase run`")
    members = f"(select distinct ddv_frontier_id, frontier_id from {register.periods(con, 'dim_member_periods')})"
    frontiers = con.execute(f"""
        select frontier_id, dense_rank() over (order by min(ddv_frontier_id), if(count(ddv_frontier_id) = 0, frontier_id, ''))
        from dim_frontiers left join {members} using (frontier_id)
        where kind not in {GENERATION_KINDS} group by frontier_id order by frontier_id
    """).fetchall()  # noqa: E501
    if not frontiers:
        raise LineabaseError("every frontier is a plant, so there is no consumption to score")
    shape = (len(frontiers), len(calendar))

    is_event = np.zeros(shape, bool)
    for cells, _ in _cells(con, _frontier_events(con, events), []):
        is_event[cells] = True

    is_measured, wh = np.zeros(shape, bool), np.zeros(shape, np.int64)
    load = np.full((*shape, 24), np.nan, np.float32)
    measured = "(from fct_readings where source in ('meter', 'backup_meter'))"
    for cells, (total, *hours) in _cells(con, measured, ["cast(kwh * 1000 as bigint)", *_hours("kwh")]):
        is_measured[cells], wh[cells], load[cells] = True, total, np.stack(hours, axis=1)
    load[is_event] = np.nan

    return History(
        frontier_ids=[frontier_id for frontier_id, _ in frontiers],
        dates=[day for day, _ in calendar],
        day_type=np.array([DAY_TYPES.index(day_type) for _, day_type in calendar]),
        is_measured=is_measured,
        is_event=is_event,
        wh=wh,
        load=load,
        premises=np.array([number for _, number in frontiers]),
        celsius=_read_celsius(con, shape) if "fct_temperatures" in _tables(con) else None,
    )


def _tables(con: duckdb.DuckDBPyConnection) -> set[str]:
    return {name for (name,) in con.execute("select table_name from duckdb_tables()").fetchall()}


def _frontier_events(con: duckdb.DuckDBPyConnection, events: Sequence[str] = ()) -> str:
    """A relation of frontier_id and date: the event days of a frontier's premises, and those under its own id.

    A frontier that no premises lists has no other id. Where a premises has the same id, it is the premises'.
    """
    published = _tables(con)
    relations = events or [EVENTS, *sorted(published.intersection(EARLIER_EVENTS))]
    members = _MEMBERS if _MEMBERS in published else register.periods(con, "dim_member_periods")
    return f"""(
        select distinct coalesce(frontier_id, ddv_frontier_id) as frontier_id, date
        from ({" union ".join(f"select ddv_frontier_id, date from {relation}" for relation in relations)})
        left join {members} using (ddv_frontier_id)
    )"""


def _read_celsius(con: duckdb.DuckDBPyConnection, shape: tuple[int, int]) -> Array:
    celsius = np.full((*shape, 24), np.nan, np.float32)
    shared = f"""(
        select dim_frontiers.frontier_id, weather.* exclude (frontier_id)
        from dim_frontiers, fct_temperatures as weather where weather.frontier_id = '{EVERY_FRONTIER}'
    )"""
    for relation in (shared, "fct_temperatures"):
        for cells, hours in _cells(con, relation, _hours("celsius")):
            celsius[cells] = np.stack(hours, axis=1)
    return celsius


def _hours(prefix: str) -> list[str]:
    return [f"cast({prefix}_{hour:02d} as float)" for hour in range(1, 25)]


def _cells(con: duckdb.DuckDBPyConnection, relation: str, values: list[str]) -> Any:
    """Batches of a relation's rows: their (frontier, day) positions, and the columns asked for."""
    batches = con.sql(f"""
        with positions as (
            select frontier_id, row_number() over (order by frontier_id) - 1 as position
            from dim_frontiers where kind not in {GENERATION_KINDS}
        )
        select {", ".join(["position", "date - first_day", *values])}
        from {relation} join positions using (frontier_id), dim_publication
        where date between first_day and through
    """).to_arrow_reader(200_000)
    for batch in batches:
        frontier, day, *columns = (column.to_numpy(zero_copy_only=False) for column in batch.columns)
        yield (frontier, day), columns
