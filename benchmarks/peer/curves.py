"""Typical curves, and the days and hours that take them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peer.inputs import CURVE_DAY_TYPES, hourly, read_extract, whole
from benchmarks.peer.reports import CONFIRMED, PARTLY_ESTIMATED, TYPICAL_CURVE, Readings

ORIGINS = ["registered", "computed", "override"]
REGISTERED, COMPUTED, OVERRIDE = range(3)
NO_VALUE = -1
DOMINGO, FESTIVO = 6, 7
# So many frontiers at a time keep the working arrays in the processor's cache.
CHUNK = 128
# Lifts an exact half that floating point left a hair short.
TIE = 1e-9


@dataclass
class Curves:
    """Arrays by frontier, month and curve day type; all but `origin` by hour too."""

    origin: np.ndarray
    wh: np.ndarray
    low: np.ndarray
    high: np.ndarray


def timely_confirmations(inbox: Path, readings: Readings) -> pd.DataFrame:
    calendar = readings.calendar
    filed = read_extract(inbox, "confirmations", ["frontier_id", "date", "hour", "confirmed_on"])
    deadline = (filed.date + pd.Timedelta(days=7)).clip(upper=calendar.through)
    filed = filed[(filed.confirmed_on <= deadline) & filed.frontier_id.isin(readings.frontier_ids)]
    filed = filed[filed.date >= calendar.first]
    frontier = readings.frontier_ids.get_indexer(pd.Index(filed.frontier_id))
    return pd.DataFrame({"frontier": frontier, "day": calendar.number(filed.date), "hour": filed.hour.astype(int) - 1})


def compute_curves(inbox: Path, readings: Readings, confirmations: pd.DataFrame) -> Curves:
    calendar, count = readings.calendar, len(readings.frontier_ids)
    shape = (count, len(calendar.months), 8)
    curves = Curves(np.full(shape, NO_VALUE, np.int8), *(np.full((*shape, 24), NO_VALUE) for _ in range(3)))
    registered = read_extract(inbox, "registered_curves", ["frontier_id", "curve_day_type", *hourly("kwh")])
    registered = registered[registered.frontier_id.isin(readings.frontier_ids)]
    frontier, curve_type = _positions(registered, readings)
    curves.origin[frontier, :, curve_type] = REGISTERED
    curves.wh[frontier, :, curve_type] = whole(registered[hourly("kwh")])[:, None]

    in_history = readings.is_measured
    in_history[confirmations.frontier, confirmations.day] = False
    days = np.arange(len(calendar.days))
    types = calendar.curve_type(days)
    for first in range(0, count, CHUNK):
        chunk = slice(first, first + CHUNK)
        history = np.where(in_history[chunk, :, None], readings.wh[chunk], np.inf).transpose(0, 2, 1).copy()
        for month, start in enumerate(calendar.number(calendar.months)):
            in_window = (days <= start - 5) & (days > start - 5 - 365)
            has_enough = in_history[chunk, in_window].sum(axis=1) >= 30
            for curve_type in range(8):
                of_type = in_window & (types == curve_type)
                sizes = in_history[chunk, of_type].sum(axis=1)
                rows = np.flatnonzero(has_enough & (sizes > 0))
                if len(rows):
                    at = (first + rows, month, curve_type)
                    values = np.compress(of_type, history, axis=2)[rows]
                    curves.origin[at] = COMPUTED
                    curves.wh[at], curves.low[at], curves.high[at] = _typical(values, sizes[rows])
    borrows = (curves.origin[..., FESTIVO] != COMPUTED) & (curves.origin[..., DOMINGO] == COMPUTED)
    for array in (curves.origin, curves.wh, curves.low, curves.high):
        array[:, :, FESTIVO][borrows] = array[:, :, DOMINGO][borrows]
    _override(inbox, readings, curves)
    return curves


def _positions(frame: pd.DataFrame, readings: Readings) -> tuple[np.ndarray, np.ndarray]:
    frontier = readings.frontier_ids.get_indexer(pd.Index(frame.frontier_id))
    return frontier, pd.Index(CURVE_DAY_TYPES).get_indexer(pd.Index(frame.curve_day_type))


def _typical(values: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`values` is by frontier, hour and day, with infinity for a day outside the history."""
    values.sort(axis=2)
    rows = np.arange(len(sizes))

    def quartile(quarters: int) -> np.ndarray:
        below, remainder = np.divmod((sizes - 1) * quarters, 4)
        lower, upper = values[rows, :, below], values[rows, :, np.minimum(below + 1, sizes - 1)]
        return (lower + (upper - lower) * remainder[:, None] / 4)[..., None]

    q1, q3 = quartile(1), quartile(3)
    is_ordinary = (values >= q1 - 1.5 * (q3 - q1)) & (values <= q3 + 1.5 * (q3 - q1))
    # Sums about a whole number near the middle stay exact in floating point.
    centre = np.floor(q1)
    deviations = np.where(is_ordinary, values - centre, 0)
    n, total, squares = (
        is_ordinary.sum(axis=2),
        deviations.sum(axis=2),
        np.einsum("fhd,fhd->fh", deviations, deviations),
    )
    spread = 1.5 * np.sqrt((n * squares - total**2) / (n * np.maximum(n - 1, 1)))
    low = np.maximum(centre[..., 0] + np.floor(total / n - spread + 0.5 + TIE), 0)
    high = centre[..., 0] + np.floor(total / n + spread + 0.5 + TIE)
    is_inside = (values >= low[..., None]) & (values <= high[..., None])
    inside = is_inside.sum(axis=2)
    return (2 * np.where(is_inside, values, 0).sum(axis=2) + inside) // (2 * inside), low, high


def _override(inbox: Path, readings: Readings, curves: Curves) -> None:
    columns = ["frontier_id", "month", "curve_day_type", "requested_on", "importer_approved", "exporter_approved"]
    filed = read_extract(inbox, "curve_overrides", columns + hourly("kwh"))
    filed = filed[filed.importer_approved.eq(True) & filed.exporter_approved.eq(True)]
    filed = filed[filed.month.isin(readings.calendar.months) & (filed.requested_on <= readings.calendar.through)]
    if (filed.requested_on > filed.month + pd.Timedelta(days=1)).any():
        raise ValueError("the peer takes only overrides of a whole month")
    frontier, curve_type = _positions(filed, readings)
    at = (frontier, readings.calendar.months.get_indexer(pd.Index(filed.month)), curve_type)
    curves.origin[at], curves.wh[at] = OVERRIDE, whole(filed[hourly("kwh")])


def apply_curves(readings: Readings, curves: Curves, confirmations: pd.DataFrame) -> np.ndarray:
    """Fills in estimated days and confirmed hours, and returns each day's count of hours out of range."""
    calendar = readings.calendar
    month, curve_type = calendar.month_of_day, calendar.curve_type(np.arange(len(calendar.days)))
    was_measured = readings.is_measured
    is_outside = (readings.wh < curves.low[:, month, curve_type]) | (readings.wh > curves.high[:, month, curve_type])
    is_checked = was_measured & (curves.high[:, month, curve_type, 0] != NO_VALUE)

    frontier, day = np.nonzero(~was_measured & (curves.origin[:, month, curve_type] != NO_VALUE))
    readings.source[frontier, day] = TYPICAL_CURVE
    readings.wh[frontier, day] = curves.wh[frontier, month[day], curve_type[day]]

    frontier, day, hour = confirmations.to_numpy().T
    frontier, day, hour = confirmations[is_checked[frontier, day] & is_outside[frontier, day, hour]].to_numpy().T
    readings.source[frontier, day], readings.reason[frontier, day] = PARTLY_ESTIMATED, CONFIRMED
    readings.wh[frontier, day, hour] = curves.wh[frontier, month[day], curve_type[day], hour]
    return np.where(is_checked, is_outside.sum(axis=2), NO_VALUE)
