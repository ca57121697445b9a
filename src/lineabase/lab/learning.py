"""Estimators that learn a day at a time, so that they cannot see ahead."""

import numpy as np

from lineabase.lab.history import Array, known_mean, ratio


class RecentMean:
    """A mean in which each new value takes `rate` of the weight. NaN is no value."""

    def __init__(self, shape: tuple[int, ...], rate: float) -> None:
        self.rate = rate
        self.value = np.full(shape, np.nan, np.float32)
        self.weight = np.zeros(shape, np.float32)

    def add(self, values: Array) -> None:
        known = ~np.isnan(values)
        self.weight = np.where(known, self.weight * (1 - self.rate) + 1, self.weight)
        before = np.where(np.isnan(self.value), values, self.value)
        self.value = np.where(known, before + (values - before) / np.maximum(self.weight, 1), self.value)

    def shrunk(self, prior_weight: float) -> Array:
        """The mean, as if it had begun with so many zeros."""
        return np.where(self.weight > 0, self.value * self.weight / (self.weight + prior_weight), 0)


class OnlineRidge:
    """Independent ridge regressions, one a group, that forget old days. Features are groups x rows x terms."""

    def __init__(self, groups: int, terms: int, penalty: float, memory_days: float, refit_days: int = 1) -> None:
        self.penalty, self.keep, self.refit_days = penalty * np.eye(terms), 1 - 1 / memory_days, refit_days
        self.gram = np.zeros((groups, terms, terms))
        self.moments = np.zeros((groups, terms, 1))
        self.coefficients = np.zeros((groups, terms, 1), np.float32)
        self.days = 0

    def predict(self, features: Array) -> Array:
        return np.asarray(features @ self.coefficients)[..., 0]

    def learn(self, features: Array, target: Array, weight: Array) -> None:
        weighted = (features * weight[..., None]).transpose(0, 2, 1)
        self.gram *= self.keep
        self.gram += weighted @ features
        self.moments = self.keep * self.moments + weighted @ target[..., None]
        self.days += 1
        if self.days % self.refit_days == 0:
            self.coefficients = np.linalg.solve(self.gram + self.penalty, self.moments).astype(np.float32)


class Corrector:
    """Predicts a baseline's error from terms in kWh, shaped frontiers x 24 x terms.

    A regression for each hour is shared by all frontiers; one for each frontier then learns what that leaves.
    Everything is measured in the frontier's usual error, so large and small frontiers count alike.
    """

    SHARED_PENALTY, OWN_PENALTY = 150.0, 800.0
    SHARED_MEMORY_DAYS, OWN_MEMORY_DAYS = 365, 90
    # Past this many usual errors, a miss counts in proportion and not by its square (Huber).
    OUTLIER = 2.0
    # A day whose terms are this large teaches less, so that one shutdown cannot set the coefficients.
    LEVERAGE = 4.0

    def __init__(self, frontiers: int, terms: int) -> None:
        self.shared = OnlineRidge(24, terms, self.SHARED_PENALTY, self.SHARED_MEMORY_DAYS)
        self.own = OnlineRidge(frontiers, terms, self.OWN_PENALTY, self.OWN_MEMORY_DAYS, refit_days=3)

    def predict(self, terms: Array) -> Array:
        return np.asarray(self.shared.predict(terms.transpose(1, 0, 2)).T + self.own.predict(terms))

    def learn(self, terms: Array, error: Array, usual_error: Array) -> None:
        unit = ratio(np.float32(1), usual_error, 0)[:, None]
        known = ~np.isnan(error) & (unit > 0)
        terms, error = terms * unit[..., None], np.where(known, error * unit, 0)
        by_hour = terms.transpose(1, 0, 2)
        left = error - self.shared.predict(by_hour).T
        miss = np.abs(left - self.own.predict(terms))
        size = np.einsum("fht,fht->fh", terms, terms) / terms.shape[-1]
        weight = known / np.maximum(miss / self.OUTLIER, 1) / np.maximum(size / self.LEVERAGE**2, 1)
        self.shared.learn(by_hour, error.T, weight.T)
        self.own.learn(terms, left, weight)


class Debiaser:
    """Holds each frontier's MPE near 0.

    A forecast that is right on average still has a positive MPE, since a miss on a low hour weighs more. For the
    least squared error, each hour gives way in inverse proportion to its load.
    """

    RATE, PRIOR_DAYS = 0.004, 3
    # Limits on one day's MPE, on how much more a low hour gives way, and on the shift as a share of the mean load.
    DAY_LIMIT, LOW_HOUR_LIMIT, SHIFT_LIMIT = 10.0, 3.0, 0.03

    def __init__(self, frontiers: int) -> None:
        self.bias, self.response = RecentMean((frontiers,), self.RATE), RecentMean((frontiers,), self.RATE)
        self.level = RecentMean((frontiers,), self.RATE)

    def _step(self, forecast: Array) -> Array:
        level = np.nan_to_num(self.level.value)[:, None]
        return np.asarray(np.minimum(ratio(level * level, forecast, 0), self.LOW_HOUR_LIMIT * forecast))

    def apply(self, forecast: Array) -> Array:
        shift = ratio(self.bias.shrunk(self.PRIOR_DAYS), self.response.value, 0)
        return np.asarray(forecast - shift.clip(-self.SHIFT_LIMIT, self.SHIFT_LIMIT)[:, None] * self._step(forecast))

    def learn(self, forecast: Array, load: Array) -> None:
        self.level.add(load.mean(1))
        self.bias.add(known_mean(ratio(forecast - load, load), 1).clip(-self.DAY_LIMIT, self.DAY_LIMIT))
        self.response.add(known_mean(ratio(self._step(forecast), load), 1).clip(0, 2 * self.LOW_HOUR_LIMIT))
