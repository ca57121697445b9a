"""The LBC of Resolución CREG 101 019 de 2022, Anexo 1, for any frontier and date.

The settlement's own is `fct_baselines`, which exists only for registered premises on their calculation dates. This
one follows the same steps on whole Wh, with the same dated parameters; a test holds the two equal.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from math import isqrt

import numpy as np

from lineabase.lab.history import DAY_TYPES, FESTIVO, Array, History, ratio
from lineabase.lab.parameters import Parameters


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
        day = parameters.days(history.dates[0], "baseline_sample_days")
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
    on = history.dates[0] + timedelta(day)
    size = parameters.days(on, "baseline_sample_days")
    measured = np.flatnonzero(history.is_measured[frontier, :day])
    sample = measured[measured >= day - parameters.days(on, "baseline_lookback_days")][-size:]
    if not 0 < size == len(sample):
        return {}
    wh, is_event = history.wh[frontier].tolist(), history.is_event[frontier].tolist()
    baselines = {}
    for day_type in range(len(DAY_TYPES)):
        days = sample[history.day_type[sample] == day_type].tolist()
        is_zero_normal = 2 * sum(wh[d] == 0 for d in days) > len(days)
        kept = [d for d in days if not is_event[d] and (wh[d] > 0 or is_zero_normal)]
        disturbed = sorted(set(days) - set(kept))
        if day_type == FESTIVO:
            oldest = day - parameters.days(on, "baseline_festivo_lookback_days")
            older = measured[(measured >= oldest) & (measured < sample[0]) & (history.day_type[measured] == FESTIVO)]
            lacking = parameters.days(on, "baseline_festivo_days") - len(kept)
            kept = _last([d for d in older.tolist() if wh[d] > 0 and not is_event[d]], lacking) + kept
        elif len(kept) >= parameters.days(on, "baseline_trim_minimum_days"):
            for extreme in (min, max)[: len(kept)]:
                kept.remove(extreme(kept, key=wh.__getitem__))
        values = [wh[d] for d in kept]
        for replaced in disturbed:
            if donors := _last([wh[d] for d in kept if d < replaced], parameters.days(on, "baseline_replacement_days")):
                values.append(_rounded(sum(donors), len(donors)))
        if values:
            baselines[day_type] = Baseline(_rounded(sum(values), len(values)), _lbc(values, parameters, on), kept)
    return baselines


def _lbc(values: list[int], parameters: Parameters, on: date) -> int:
    """Anexo 1, 1.3. RRMSE² = spread / total², so (1 - RRMSE) x the mean is (total - √spread) / n."""
    n, total = len(values), sum(values)
    spread = n * sum(value * value for value in values) - total * total
    if spread <= (total * Fraction(parameters.on(on, "rrmse_full_limit"))) ** 2:
        return _rounded(total, n)
    if spread <= (total * Fraction(parameters.on(on, "rrmse_zero_limit"))) ** 2:
        return (2 * total + n - isqrt(4 * spread - 1) - 1) // (2 * n)
    return 0


def _last(values: list[int], count: int) -> list[int]:
    return values[-count:] if count > 0 else []


def _rounded(total: int, count: int) -> int:
    return (2 * total + count) // (2 * count)
