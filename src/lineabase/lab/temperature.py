"""Time of week and temperature: a mean for each hour of the week, plus a piecewise-linear response to the weather."""

import numpy as np

from lineabase.lab.history import Array, History, known_mean

TRAINING_DAYS, MINIMUM_DAYS, REFIT_DAYS = 56, 28, 7
# The response may bend at the training days' mean temperature, and this many degrees to each side.
KNOTS = (-3, 0, 3)


def temperature_regression(history: History, celsius: Array) -> Array:
    """Reads the day's own temperatures, which no user can game, and none of its load."""
    baseline = history.blank()
    for first in range(MINIMUM_DAYS, len(history.dates), REFIT_DAYS):
        past, coming = slice(max(first - TRAINING_DAYS, 0), first), slice(first, first + REFIT_DAYS)
        known = history.is_clean[:, past] & ~np.isnan(celsius[:, past]).any(2)
        centre = known_mean(celsius[:, past], (1, 2))[:, None, None]
        columns = np.concatenate([history.load[:, past, :, None], _terms(celsius[:, past] - centre)], axis=3)
        columns[~known] = np.nan

        # Least squares with a constant for each hour of the week is least squares on what their means leave.
        types = history.seven_types[past]
        means = np.stack([known_mean(columns[:, types == day_type], 1) for day_type in range(7)], axis=1)
        left = np.nan_to_num(columns - means[:, types]).reshape(len(columns), -1, columns.shape[-1])
        products = left.transpose(0, 2, 1) @ left
        slopes = np.linalg.pinv(products[:, 1:, 1:], rcond=1e-9, hermitian=True) @ products[:, 1:, :1]

        usual = means[:, history.seven_types[coming]]
        response = ((_terms(celsius[:, coming] - centre) - usual[..., 1:]) @ slopes[:, None])[..., 0]
        is_fitted = (known.sum(1) >= MINIMUM_DAYS)[:, None, None]
        baseline[:, coming] = np.where(is_fitted, np.maximum(usual[..., 0] + response, 0), np.nan)
    return baseline


def _terms(degrees: Array) -> Array:
    degrees = degrees.astype(np.float64)
    return np.stack([degrees, *(np.maximum(degrees - knot, 0) for knot in KNOTS)], axis=3)
