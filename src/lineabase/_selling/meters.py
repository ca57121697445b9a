"""Meters' past loads as arrays, and what each can shed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from lineabase.lab._replay import LEVEL_DAYS, LOOKBACK_DAYS
from lineabase.lab._sites import Capability
from lineabase.lab.history import DAY_TYPES, Array
from lineabase.workspace import marts
from lineabase.workspace.errors import UsageError

HOURS = ", ".join(f"cast(kwh_{hour:02} as double)" for hour in range(1, 25))
# Any test or activation, and any accepted offer. One under a sanction, or not measured, shows nothing.
_PAST_EVENTS = """
    select ddv_frontier_id, date, true as is_activation, string_split(verified_hours, ' ')::int[] as hours
    from fct_ddv_frontier_days semi join (from fct_tests where kind = 'activation') using (ddv_frontier_id, date)
    where reason is null
    union select ddv_frontier_id, date, false, range(start_hour, start_hour + hours)::int[]
    from fct_tests where kind in ('first', 'second') and result in ('passed', 'failed')
    union select ddv_frontier_id, date, false, string_split(verified_hours, ' ')::int[]
    from fct_rd_frontier_days where reason is null
    order by date desc, hours
"""


@dataclass(frozen=True)
class Loads:
    """By meter and day, as far back as a replay can look."""

    dates: list[date]
    day_type: Array
    # kWh by hour, with NaN where the day was not measured.
    measured: Array
    is_event: Array

    @property
    def is_measured(self) -> Array:
        return np.asarray(~np.isnan(self.measured[..., 0]))

    @property
    def clean(self) -> Array:
        return np.where(self.is_event[..., None], np.nan, self.measured)


@dataclass(frozen=True)
class Shedding:
    """What a site can shed, with an item for each meter, and how that is known."""

    # `capabilities`, `past_events` or `shed_share`.
    source: str
    capabilities: list[Capability]
    events: int = 0


@dataclass(frozen=True)
class PastEvent:
    day: date
    is_activation: bool
    hours: Sequence[int]


def check_fractions(confidence: float, shed_share: float) -> None:
    if not (isinstance(confidence, float) and 0.5 <= confidence <= 0.99):
        raise UsageError(f"the confidence is {confidence!r}; give a fraction from 0.5 to 0.99, such as 0.9")
    if not (isinstance(shed_share, float | int) and 0 < shed_share <= 1):
        raise UsageError(f"the shed share is {shed_share!r}; give a fraction above 0 and up to 1, such as 0.2")


def as_kwh(wh: Any) -> Decimal:
    return Decimal(round(wh)).scaleb(-3)


def calendar(con: duckdb.DuckDBPyConnection, first: date, days: int) -> Array:
    """Each day's index in DAY_TYPES."""
    found = con.execute(
        "select day_type from dim_days where date >= ? and date < ? order by date", [first, first + timedelta(days)]
    )
    return np.array([DAY_TYPES.index(day_type) for (day_type,) in found.fetchall()], int)


def read_loads(con: duckdb.DuckDBPyConnection, ids: Sequence[str], before: date, readings: str, events: str) -> Loads:
    """`readings` and `events` are relations with frontier_id and date."""
    earliest = before - timedelta(LOOKBACK_DAYS + LEVEL_DAYS)
    ((first_day,),) = con.execute("select first_day from dim_publication").fetchall()
    first = min(max(earliest, first_day or before), before - timedelta(1))
    length = (before - first).days
    measured, is_event = np.full((len(ids), length, 24), np.nan), np.zeros((len(ids), length), bool)

    def cells(relation: str, values: str) -> list[Array]:
        found = con.execute(
            f"""select position, date - $first, {values} from {relation} join meters using (frontier_id)
            where date >= $first and date < $before""",
            {"first": first, "before": before},
        )
        return list(found.fetchnumpy().values())  # type: ignore[arg-type]

    con.register("meters", pa.table({"position": range(len(ids)), "frontier_id": pa.array(ids, pa.string())}))
    try:
        meter, day, *hours = cells(readings, HOURS)
        measured[meter, day] = np.stack(hours, axis=1)
        meter, day, _ = cells(events, "true")
        is_event[meter, day] = True
    finally:
        con.unregister("meters")
    dates = [first + timedelta(offset) for offset in range(length)]
    return Loads(dates, calendar(con, first, length), measured, is_event)


def read_capabilities(con: duckdb.DuckDBPyConnection, relation: str) -> dict[str, Capability]:
    return {
        row["frontier_id"]: Capability(
            [1.0 if row["shed_share"] is None else float(row["shed_share"])],
            np.inf if row["shed_kw"] is None else float(row["shed_kw"]),
            row["first_hour"],
            row["last_hour"],
        )
        for row in marts.rows(con, f"from {relation}")
    }


def read_past_events(con: duckdb.DuckDBPyConnection) -> dict[str, list[PastEvent]]:
    """By premises, the latest first."""
    found = defaultdict(list)
    for premises, day, is_activation, hours in con.execute(_PAST_EVENTS).fetchall():
        found[premises].append(PastEvent(day, is_activation, hours or range(1, 25)))
    return found


def shedding(
    meters: Sequence[str], stated: Mapping[str, Capability], past_shares: Sequence[float], shed_share: float
) -> Shedding:
    """Where only some of a premises' meters have a capability, the others shed nothing."""
    if any(meter in stated for meter in meters):
        return Shedding("capabilities", [stated.get(meter, Capability([0.0])) for meter in meters])
    if past_shares:
        return Shedding("past_events", [Capability(past_shares)] * len(meters), len(past_shares))
    return Shedding("shed_share", [Capability([shed_share])] * len(meters))


def shares_shed(loads: Loads, meters: Array, events: Sequence[PastEvent], hours_wanted: int) -> list[float]:
    """How far the load fell under its usual one in each activation of the last year; with none, in each other event.

    The LBC plays no part, so a day that was verified only because the LBC was high shows no reduction. An event of
    four hours is no proof of a longer one, so its energy is spread over the hours wanted.
    """
    load, is_event = loads.measured[meters].sum(0), loads.is_event[meters].any(0)
    is_clean = ~np.isnan(load[:, 0]) & ~is_event
    shares: dict[bool, list[float]] = {True: [], False: []}
    for event in events:
        day, hours = (event.day - loads.dates[0]).days, np.array(event.hours) - 1
        if not max(len(load) - LOOKBACK_DAYS, 0) <= day < len(load) or np.isnan(load[day, 0]):
            continue
        like = np.flatnonzero((is_clean & (loads.day_type == loads.day_type[day]))[:day])
        like = like[like >= day - LEVEL_DAYS]
        if len(like) and (usual := np.median(load[like][:, hours].sum(1))) > 0:
            share = max(1 - load[day, hours].sum() / usual, 0) * min(len(hours) / hours_wanted, 1)
            shares[event.is_activation].append(float(share))
    return shares[True] or shares[False]
