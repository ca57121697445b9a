"""The baselines of the earlier programmes, for any frontier and day, as the CREG's study of 2020 describes them.

The dbt models of those programmes calculate a baseline only where one was activated. These take the same parameters.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from lineabase.lab.history import MONDAY, Array, History, known_mean, ratio
from lineabase.lab.parameters import Parameters


@dataclass(frozen=True)
class Discounted:
    baseline: Array
    # By frontier and day: the share left by the discount, or 0 where the frontier does not qualify.
    paid_share: Array


@dataclass(frozen=True)
class Decomposition:
    """By frontier: consumption = (intercept + slope x day of the window) x the day type's index."""

    intercept: Array
    slope: Array
    indices: Array

    def at(self, days: Array, types: Array) -> Array:
        return np.asarray((self.intercept[:, None] + self.slope[:, None] * days) * self.indices[:, types])


def decompose(kwh: Array, types: Array) -> Decomposition:
    """Fits frontiers x days. An unknown day is not fitted."""
    indices = _indices(kwh, kwh, types)
    # With too few whole weeks the programme gives no baseline, which would cost every method the frontier.
    filled = np.where(np.isnan(kwh), _type_means(kwh, types)[:, types], kwh)
    indices = np.where(np.isnan(indices), _indices(kwh, filled, types), indices)

    level = ratio(kwh, indices[:, types])
    days = np.where(np.isnan(level), np.nan, np.arange(kwh.shape[1]))
    middle = known_mean(days, 1)
    offsets = days - middle[:, None]
    slope = ratio(known_mean(offsets * level, 1), known_mean(offsets**2, 1))
    return Decomposition(known_mean(level, 1) - slope * middle, slope, indices)


def creg_2010(history: History, parameters: Parameters) -> Discounted:
    """Fitted each Monday. The method is daily; its hours follow the day type's mean shape."""
    baseline, paid_share = history.blank(), np.zeros(history.wh.shape)
    for first, window in _windows(history, parameters):
        if history.weekday[first] != MONDAY:
            continue
        kwh, types = history.kwh[:, window], history.seven_types[window]
        model = decompose(kwh, types)
        share = _paid_share(model.at(np.arange(len(types)), types), kwh, parameters, history.dates[first])
        coming = history.seven_types[first : first + 7]
        forecast = np.maximum(model.at(len(types) + np.arange(len(coming)), coming), 0)
        for ahead, day_type in enumerate(coming):
            hours = _type_hours(history, window, day_type)
            baseline[:, first + ahead] = forecast[:, [ahead]] * ratio(hours, hours.sum(1, keepdims=True), 0)
            paid_share[:, first + ahead] = share
    return Discounted(baseline, paid_share)


def creg_2015(history: History, parameters: Parameters) -> Discounted:
    """The day type's mean over the 105 days before."""
    baseline, paid_share = history.blank(), np.zeros(history.wh.shape)
    for day, window in _windows(history, parameters):
        kwh, types = history.kwh[:, window], history.seven_types[window]
        baseline[:, day] = _type_hours(history, window, history.seven_types[day])
        paid_share[:, day] = _paid_share(_type_means(kwh, types)[:, types], kwh, parameters, history.dates[day])
    return Discounted(baseline, paid_share)


def previous_month(history: History) -> Array:
    """Apagar Paga's target, a month behind: the mean day of the calendar month before, whatever the day type."""
    baseline = history.blank()
    months = np.array([12 * day.year + day.month for day in history.dates])
    for month in np.unique(months)[1:]:
        baseline[:, months == month] = known_mean(history.load[:, months == month - 1], 1)[:, None]
    return baseline


def _windows(history: History, parameters: Parameters) -> Iterator[tuple[int, slice]]:
    for day, on in enumerate(history.dates):
        if 7 <= (length := parameters.days(on, "earlier_history_days")) <= day:
            yield day, slice(day - length, day)


def _indices(kwh: Array, neighbours: Array, types: Array) -> Array:
    centred = np.lib.stride_tricks.sliding_window_view(neighbours, 7, axis=1).mean(2)
    means = _type_means(ratio(kwh[:, 3:-3], centred), types[3:-3])
    return ratio(7 * means, means.sum(1, keepdims=True))


def _type_means(values: Array, types: Array) -> Array:
    known, members = ~np.isnan(values), np.eye(7)[types]
    return ratio(np.where(known, values, 0) @ members, known @ members)


def _type_hours(history: History, window: slice, day_type: int) -> Array:
    return known_mean(history.load[:, window.start + np.flatnonzero(history.seven_types[window] == day_type)], 1)


def _paid_share(fitted: Array, kwh: Array, parameters: Parameters, on: date) -> Array:
    # Rounded, so that an error of exactly 5% qualifies.
    error = known_mean(ratio(np.abs(fitted - kwh), kwh), 1).round(9)
    has_history = (~np.isnan(kwh)).sum(1) >= parameters.days(on, "earlier_minimum_days")
    qualifies = has_history & (error <= float(parameters.on(on, "earlier_error_limit")))
    return np.where(qualifies, float(1 - parameters.on(on, "earlier_discount")), 0)
