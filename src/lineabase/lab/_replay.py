"""Past days as trials of a promise, and the quantity that they show to be safe. See docs/portfolio.md."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from lineabase.lab.history import DOMINGO, FESTIVO, LABORAL, SABADO, Array, ratio

LOOKBACK_DAYS, RECENT_DAYS = 365, 60
# A load's level is the median of its clean days of one type in four weeks.
LEVEL_DAYS = 28


@dataclass(frozen=True)
class Replay:
    """Past days, and what each site's load on each is multiplied by."""

    days: Array
    scale: Array
    # Days that are too few for the confidence still warn, by their worst.
    is_warning: bool = False

    def safe(self, quantities: Array, confidence: float) -> Array:
        safe = safe_quantity(quantities, confidence)
        worst = np.fmin.reduce(quantities, axis=1, initial=np.inf)
        return np.where(np.isnan(safe) & self.is_warning, worst, safe)

    def confidence_of(self, quantity: float, totals: Array) -> float:
        """The highest confidence at which `quantity` is safe."""
        if short := int((totals < quantity).sum()):
            return max(float(1 - Fraction(2 * (short + 1), len(totals) + 1)), 0)
        return 1 if self.is_warning else len(totals) / (len(totals) + 1)


# What each site would deliver on each day of a replay, in kWh; NaN where that is unknown.
Delivery = Callable[[Replay], Array]


@dataclass(frozen=True)
class Past:
    # By site and day, with NaN unless the day is clean.
    kwh: Array
    day_type: Array

    def days(self, before: int, *day_types: int) -> Array:
        days = np.arange(max(before - LOOKBACK_DAYS, 0), max(before, 0))
        return np.asarray(days[np.isin(self.day_type[days], day_types)])

    def replays(self, before: int, day_type: int) -> list[Replay]:
        """A promise must hold in each: a year of like days at today's level, the same as they were, and the latest.

        Two months hold too few days off to show how they drift, so those are replayed with their drift. Holidays are
        few and unlike each other, so their promise must also hold on all days off together.
        """
        days, with_drift = self.days(before, day_type), day_type != LABORAL
        recent = days[days >= before - RECENT_DAYS]
        replays = [
            self.at_todays_level(days, before, with_drift),
            Replay(days, np.ones((len(self.kwh), len(days)))),
            Replay(recent, np.ones((len(self.kwh), len(recent))), is_warning=True),
        ]
        if day_type == FESTIVO:
            replays.append(self.at_todays_level(self.days(before, SABADO, DOMINGO, FESTIVO), before, with_drift))
        return replays

    def at_todays_level(self, days: Array, before: int, with_drift: bool) -> Replay:
        """A day's own level is that of the weeks around it. That of the weeks before it leaves the drift in."""
        today, day_types = max(before, 0), np.minimum(self.day_type[days], DOMINGO)
        then = np.minimum(np.maximum(days + (0 if with_drift else LEVEL_DAYS // 2), LEVEL_DAYS), today)
        scale = ratio(self._levels[:, day_types, today], self._levels[:, day_types, then])
        return Replay(days, np.nan_to_num(scale, nan=1))

    @cached_property
    def _levels(self) -> Array:
        """By site, day type and day, from the days before it. Holidays move with Sundays."""
        sites, length = self.kwh.shape
        levels = np.full((sites, DOMINGO + 1, length + 1), np.nan)
        for day in range(1, length + 1):
            window = np.arange(max(day - LEVEL_DAYS, 0), day)
            for day_type in (LABORAL, SABADO, DOMINGO):
                values = self.kwh[:, window[self.day_type[window] == day_type]]
                count = known_days(values)
                levels[:, day_type, day] = (lowest(values, (count + 1) // 2) + lowest(values, (count + 2) // 2)) / 2
        return levels


def known_days(values: Array) -> Array:
    return np.asarray((~np.isnan(values)).sum(1))


def lowest(values: Array, rank: Array) -> Array:
    """For each row, its value of that rank, counted from 1; NaN where it has none."""
    padding = np.full(len(values), np.nan)
    ordered = np.column_stack([padding, np.sort(values, axis=1), padding])
    return np.asarray(ordered[np.arange(len(values)), rank])


def rank_within(risk: Fraction, days: Array) -> Array:
    """One more day like n others falls under their k-th lowest with a probability of at most k / (n + 1)."""
    return np.asarray((days + 1) * risk.numerator // risk.denominator)


def fewest_days(confidence: float) -> int:
    """With fewer, not even the lowest is safe enough."""
    return -int(-1 // (1 - Fraction(str(confidence)))) - 1


def safe_quantity(quantities: Array, confidence: float) -> Array:
    """For each row, the k-th lowest of its n values; NaN if even the lowest is not safe enough.

    Coming days are not quite like past ones, so k spends only half of the risk that the confidence allows.
    """
    allowed = rank_within(1 - Fraction(str(confidence)), known_days(quantities))
    return lowest(quantities, np.where(allowed > 1, allowed // 2, allowed))


def single_offers(past: Past, delivery: Delivery, before: int, day_type: int, confidence: float) -> Array:
    """What each site can promise alone, in kWh; NaN with too few days."""
    safe = [replay.safe(delivery(replay), confidence) for replay in past.replays(before, day_type)]
    return whole_wh(np.min(safe, axis=0)) / 1000


def whole_wh(kwh: Array) -> Array:
    """Rounded down, but not for an error of floating point."""
    return np.asarray(np.floor(kwh * 1000 + 1e-4))
