"""The LBC of Resolución CREG 101 019 de 2022, Anexo 1, for any frontier or premises, date and procedure.

The settlement's own is `fct_baselines`, which exists only for registered premises on their calculation dates. This
one follows the same steps on whole Wh, with the same dated parameters and settings; a test holds the two equal.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from math import isqrt
from typing import NamedTuple, TypeVar

import numpy as np

from lineabase.lab.history import DAY_TYPES, FESTIVO, Array, History, ratio
from lineabase.lab.parameters import Parameters, Procedure

_T = TypeVar("_T")
_FEWEST_DAYS = {"measured": "baseline_sample_days", "calendar": "baseline_calendar_minimum_days"}


class Day(NamedTuple):
    """A measured day."""

    # Days since any fixed date.
    number: int
    day_type: int
    wh: int
    is_event: bool


@dataclass(frozen=True)
class Baseline:
    estimate_wh: int
    lbc_wh: int
    # The kept and added days, whose hours give the shape.
    shape_days: list[int]


@dataclass(frozen=True)
class Creg2022:
    # kWh by frontier, day and hour.
    estimate: Array
    lbc: Array
    # kWh by frontier and day, and by frontier and day type for a calculation on the day after the history.
    daily_lbc: Array
    next_lbc: Array


def creg_2022(history: History, parameters: Parameters) -> Creg2022:
    """Calculated on the first day with a full sample, and again each time that it has passed its greatest age."""
    estimate, lbc, days = history.blank(), history.blank(), len(history.dates)
    daily_lbc = np.full(history.wh.shape, np.nan)
    next_lbc = np.full((len(history.frontier_ids), len(DAY_TYPES)), np.nan)
    for frontier in range(len(history.frontier_ids)):
        day = parameters.days(history.dates[0], _FEWEST_DAYS[parameters.procedure.window])
        while day < days:
            baselines = calculate(history, parameters, frontier, day)
            until = day + 1 + (parameters.days(history.dates[day], "baseline_max_age_days") if baselines else 0)
            for day_type, baseline in baselines.items():
                in_force = day + np.flatnonzero(history.day_type[day:until] == day_type)
                hours = history.load[frontier, baseline.shape_days].sum(0)
                shape = ratio(hours, hours.sum(), 0)
                estimate[frontier, in_force] = shape * (baseline.estimate_wh / 1000)
                lbc[frontier, in_force] = shape * (baseline.lbc_wh / 1000)
                daily_lbc[frontier, in_force] = baseline.lbc_wh / 1000
            day = until
        for day_type, baseline in calculate(history, parameters, frontier, days).items():
            next_lbc[frontier, day_type] = baseline.lbc_wh / 1000
    return Creg2022(estimate, lbc, daily_lbc, next_lbc)


def calculate(history: History, parameters: Parameters, frontier: int, day: int) -> dict[int, Baseline]:
    """The baseline calculated on `day`, for each day type that has a sample."""
    measured = np.flatnonzero(history.is_measured[frontier, :day])
    columns = measured, history.day_type[measured], history.wh[frontier, measured], history.is_event[frontier, measured]
    days = map(Day, *(column.tolist() for column in columns))
    return Calculation(history.dates[0] + timedelta(day), day, days, parameters).baselines(parameters.procedure)


class Calculation:
    """The LBC of one load on one date, under any procedure. What two procedures share is worked out once."""

    def __init__(self, on: date, number: int, measured: Iterable[Day], parameters: Parameters) -> None:
        """`number` is that of `on`, and `measured` is in order of date."""
        self._on, self._number, self._parameters = on, number, parameters
        self._measured = list(measured)
        self._samples: dict[tuple[int, str], list[tuple[Day, ...]]] = {}
        self._known: dict[tuple[object, ...], Baseline | None] = {}

    def baselines(self, procedure: Procedure) -> dict[int, Baseline]:
        """By day type, for those that have a sample."""
        if (window := (procedure.lag_days, procedure.window)) not in self._samples:
            self._samples[window] = self._sample(*window)
        if not self._samples[window]:
            return {}
        *by_day_type, older = self._samples[window]
        found = {}
        for day_type, days in enumerate(by_day_type):
            spare = older if day_type == FESTIVO and procedure.holidays == "added" else ()
            is_trimmed = day_type != FESTIVO or procedure.holidays == "trimmed"
            steps = (days, spare, procedure.zero_days, procedure.trim if is_trimmed else None)
            if steps not in self._known:
                self._known[steps] = self._baseline(*steps)
            if baseline := self._known[steps]:
                found[day_type] = baseline
        return found

    def _days(self, name: str) -> int:
        return self._parameters.days(self._on, name)

    def _sample(self, lag_days: int, window: str) -> list[tuple[Day, ...]]:
        """Its days of each type, and then the older holidays that could join it. Nothing if the history is short."""
        end, size = self._number - lag_days, self._days("baseline_sample_days")
        first = end - (size if window == "calendar" else self._days("baseline_lookback_days"))
        sample = [day for day in self._measured if first <= day.number < end][-size:]
        if not 0 < self._days(_FEWEST_DAYS[window]) <= len(sample):
            return []
        earlier = range(self._number - self._days("baseline_festivo_lookback_days"), sample[0].number)
        holidays = (day for day in self._measured if day.day_type == FESTIVO and day.number in earlier)
        return [
            *(tuple(day for day in sample if day.day_type == day_type) for day_type in range(len(DAY_TYPES))),
            tuple(day for day in holidays if day.wh > 0 and not day.is_event),
        ]

    def _baseline(
        self, days: tuple[Day, ...], spare: tuple[Day, ...], zero_days: str, trim: str | None
    ) -> Baseline | None:
        """Anexo 1, 1.1, for one day type."""
        is_zero_normal = zero_days == "kept" or 2 * sum(day.wh == 0 for day in days) > len(days)
        used = {day.number: day.wh for day in days if not day.is_event and (day.wh > 0 or is_zero_normal)}
        to_replace = [day for day in days if day.number not in used and (day.is_event or zero_days == "replaced")]
        if trim == "before_replacing":
            self._trim(used)
        used = {
            day.number: day.wh for day in _last(list(spare), self._days("baseline_festivo_days") - len(used))
        } | used
        donors = list(used.items())
        for day in to_replace:
            earlier = [wh for number, wh in donors if number < day.number]
            if latest := _last(earlier, self._days("baseline_replacement_days")):
                used[day.number] = _rounded(sum(latest), len(latest))
        if trim == "after_replacing":
            self._trim(used)
        if not (values := list(used.values())):
            return None
        shape_days = [number for number, _ in donors if number in used]
        return Baseline(_rounded(sum(values), len(values)), _lbc(values, self._parameters, self._on), shape_days)

    def _trim(self, used: dict[int, int]) -> None:
        """Drops the lowest, then the highest of those left; on a tie, the earliest."""
        if len(used) >= self._days("baseline_trim_minimum_days"):
            for extreme in (min, max)[: len(used)]:
                del used[extreme(sorted(used), key=used.__getitem__)]


def _lbc(values: list[int], parameters: Parameters, on: date) -> int:
    """Anexo 1, 1.3. RRMSE² = spread / total², so (1 - RRMSE) x the mean is (total - √spread) / n."""
    n, total = len(values), sum(values)
    spread = n * sum(value * value for value in values) - total * total
    if spread <= (total * Fraction(parameters.on(on, "rrmse_full_limit"))) ** 2:
        return _rounded(total, n)
    if spread <= (total * Fraction(parameters.on(on, "rrmse_zero_limit"))) ** 2:
        return (2 * total + n - isqrt(4 * spread - 1) - 1) // (2 * n)
    return 0


def _last(values: list[_T], count: int) -> list[_T]:
    return values[-count:] if count > 0 else []


def _rounded(total: int, count: int) -> int:
    return (2 * total + count) // (2 * count)
