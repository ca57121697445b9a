"""The LBC, for all calculations at once. Arrays are by calculation and by day of the year before it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.peer.filings import Premises
from benchmarks.peer.inputs import DAY_TYPES, Calendar, divide

YEAR, LOOK_BACK_DAYS, SAMPLE_DAYS = 365, 120, 60
FESTIVO = 3
_integer_root = np.frompyfunc(math.isqrt, 1, 1)


@dataclass
class Baselines:
    calculations: pd.DataFrame
    # A row for each calculation and day type.
    table: pd.DataFrame
    # By calculation and day type.
    lbc: np.ndarray
    # The kept and added days, which give an hourly shape where a contract has none.
    is_kept: np.ndarray

    def in_force(self, site: np.ndarray, day: np.ndarray) -> np.ndarray:
        """The latest calculation on or before each day; the premises must be registered by then."""
        keys = self.calculations.site * 10**6 + self.calculations.day
        return np.searchsorted(keys, site * 10**6 + day, side="right") - 1


def year_before(day: np.ndarray) -> np.ndarray:
    return day[:, None] + np.arange(-YEAR, 0)


def _count_from_the_end(mask: np.ndarray) -> np.ndarray:
    return np.cumsum(mask[:, ::-1], axis=1)[:, ::-1]


def compute_baselines(
    premises: Premises, events: np.ndarray, calculations: pd.DataFrame, calendar: Calendar
) -> Baselines:
    site, days = calculations.site.to_numpy()[:, None], year_before(calculations.day.to_numpy())
    known_days = np.maximum(days, 0)
    history = premises.history(site, calculations.day.to_numpy()[:, None])
    wh, is_event = premises.wh.sum(axis=2)[history, known_days], events[site, known_days]
    is_measured = premises.is_measured[history, known_days] & (days >= 0)
    in_sample = is_measured & (_count_from_the_end(is_measured) <= SAMPLE_DAYS)
    in_sample[:, :-LOOK_BACK_DAYS] = False
    has_history = in_sample.sum(axis=1) == SAMPLE_DAYS
    in_sample &= has_history[:, None]
    is_spare = is_measured & ~is_event & (wh > 0) & (np.cumsum(in_sample, axis=1) == 0) & has_history[:, None]

    tables, types, any_kept = [], calendar.day_type(days), np.zeros_like(in_sample)
    for day_type, name in enumerate(DAY_TYPES):
        of_type = in_sample & (types == day_type)
        zero_is_normal = 2 * (of_type & (wh == 0)).sum(axis=1) > of_type.sum(axis=1)
        is_disturbed = of_type & (is_event | ((wh == 0) & ~zero_is_normal[:, None]))
        is_kept = of_type & ~is_disturbed
        if day_type == FESTIVO:
            spare = is_spare & (types == FESTIVO)
            is_kept |= spare & (_count_from_the_end(spare) <= 3 - is_kept.sum(axis=1, keepdims=True))
        else:
            rows = np.flatnonzero(is_kept.sum(axis=1) >= 3)
            is_kept[rows, np.where(is_kept, wh, np.iinfo(np.int64).max)[rows].argmin(axis=1)] = False
            is_kept[rows, np.where(is_kept, wh, -1)[rows].argmax(axis=1)] = False
        replacements, is_replaced = _replacements(wh, is_kept, is_disturbed)
        table = _estimate(np.where(is_replaced, replacements, wh), is_kept | is_replaced)
        table.loc[~has_history, "tier"] = "short_history"
        tables.append(calculations.join(table).assign(day_type=name))
        any_kept |= is_kept
    return Baselines(calculations, pd.concat(tables), np.column_stack([table.lbc_wh for table in tables]), any_kept)


def _replacements(wh: np.ndarray, is_kept: np.ndarray, is_disturbed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each day, the mean of the up to 4 latest kept days before it."""
    running_total = np.concatenate([[0], np.cumsum(wh[is_kept])])
    position = np.cumsum(is_kept).reshape(is_kept.shape)
    available = np.minimum(np.cumsum(is_kept, axis=1), 4)
    means = divide(running_total[position] - running_total[position - available], np.maximum(available, 1))
    return means, is_disturbed & (available > 0)


def _estimate(wh: np.ndarray, is_used: np.ndarray) -> pd.DataFrame:
    # Squares of Wh pass 64 bits, so these few sums are Python integers.
    n, total = is_used.sum(axis=1), np.where(is_used, wh, 0).sum(axis=1).astype(object)
    squares = np.zeros(len(n), object)
    np.add.at(squares, np.nonzero(is_used)[0], wh[is_used].astype(object) ** 2)
    divisor = np.maximum(n, 1).astype(object)
    spread = divisor * squares - total**2
    tier = np.select(
        [n == 0, (total == 0) | (25 * spread > total**2), 400 * spread > total**2],
        ["no_sample", "zero", "derated"],
        "full",
    )
    root = _integer_root(4 * spread)
    derated = (2 * total + divisor - root - (root**2 < 4 * spread)) // (2 * divisor)
    estimate = divide(total, divisor)
    return pd.DataFrame(
        {
            "sample_days": n,
            "estimate_wh": pd.Series(estimate, dtype="Int64").mask(n == 0),
            "tier": tier,
            "lbc_wh": np.select([tier == "full", tier == "derated"], [estimate, derated], 0).astype(np.int64),
        }
    )
