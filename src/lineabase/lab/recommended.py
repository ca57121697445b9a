"""The recommended baseline: a recency-weighted profile of like days, corrected by regressions that learn daily.

The days are walked in order. Each is predicted first and shown to the estimators afterwards.
"""

from collections import defaultdict, deque
from collections.abc import Container
from datetime import date, timedelta

import numpy as np
from dateutil.easter import easter

from lineabase.lab.events import event_hours
from lineabase.lab.history import FESTIVO, FRIDAY, MONDAY, SATURDAY, SUNDAY, Array, History, ratio
from lineabase.lab.learning import Corrector, Debiaser, RecentMean

# The share of a mean's weight that each new day takes.
USUAL, QUICK, FAST = 0.08, 0.25, 0.55
WEEKDAY_RATE, ERROR_RATE, DRIFT_RATE = 0.15, 0.04, 0.3
MEDIAN_DAYS = 5
# What is left of the last known error after a day with no clean reading.
FADE = 0.75
# How far each kind of special day is assumed to move towards a Sunday, until the frontier has shown its own.
REST_PRIORS = {"holiday": 0.85, "feast": 1.0, "eve": 0.6, "lull": 0.15, "bridge": 0.05}
REST_PRIOR_DAYS = 0.5
ADJUSTMENT_HOURS = (4, 2)


def special_kind(day: date, holidays: Container[date]) -> str | None:
    """Days on which much of Colombia rests, by law or by custom."""
    from_easter, month_day = (day - easter(day.year)).days, (day.month, day.day)
    if day.weekday() == SUNDAY:
        return None
    if month_day in ((12, 25), (1, 1)) or from_easter == -2:
        return "feast"
    if day in holidays:
        return "holiday"
    if month_day in ((12, 24), (12, 31)) or from_easter == -1:
        return "eve"
    if month_day > (12, 25) or month_day < (1, 6):
        return "lull"
    neighbour = {MONDAY: day + timedelta(1), FRIDAY: day - timedelta(1)}.get(day.weekday())
    return "bridge" if neighbour in holidays else None


class LikeDays:
    """What one class of ordinary days (Monday to Friday, Saturdays or Sundays) has looked like."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.means = [RecentMean(shape, rate) for rate in (USUAL, FAST, QUICK, 1)]
        self.latest: deque[Array] = deque(maxlen=MEDIAN_DAYS)

    def add(self, load: Array) -> None:
        for mean in self.means:
            mean.add(load)
        self.latest.append(np.where(np.isnan(load), self.usual, load))

    @property
    def usual(self) -> Array:
        return self.means[0].value

    def alternatives(self) -> list[Array]:
        median = np.sort(self.latest, axis=0)[len(self.latest) // 2] if self.latest else self.usual
        return [*(mean.value for mean in self.means[1:]), median]


class RestShare:
    """How far a kind of special day moves each frontier from its ordinary day to its Sunday, by least squares."""

    def __init__(self, frontiers: int, prior: float) -> None:
        self.prior, self.total, self.days = prior, np.zeros(frontiers, np.float32), np.zeros(frontiers, np.float32)

    def share(self) -> Array:
        """A frontier's own days, with the whole market's as their prior."""
        market = (self.total.sum() + self.prior) / (self.days.sum() + 1)
        return np.asarray((self.total + REST_PRIOR_DAYS * market) / (self.days + REST_PRIOR_DAYS))[:, None]

    def add(self, moved: Array, gap: Array) -> Array:
        """Returns what no share of the gap explains."""
        shown = ratio((moved * gap).sum(1), (gap * gap).sum(1))
        known = ~np.isnan(shown)
        self.total += np.where(known, shown.clip(-0.25, 1.5), 0)
        self.days += known
        return np.asarray(moved - np.nan_to_num(shown)[:, None] * gap)


class Profiles:
    """Each day's starting profile, and the terms by which it may be corrected."""

    def __init__(self, history: History) -> None:
        self.history = history
        shape = self.shape = (len(history.frontier_ids), 24)
        holidays = {history.dates[day] for day in np.flatnonzero(history.day_type == FESTIVO)}
        self.kinds = [special_kind(day, holidays) for day in history.dates]
        self.classes = {weekday: LikeDays(shape) for weekday in (MONDAY, SATURDAY, SUNDAY)}
        self.rest = {kind: RestShare(shape[0], prior) for kind, prior in REST_PRIORS.items()}
        self.habits: dict[int | str, RecentMean] = defaultdict(lambda: RecentMean(shape, WEEKDAY_RATE))
        self.last_week: dict[int | str, Array] = defaultdict(lambda: np.zeros(shape, np.float32))
        self.drift = RecentMean(shape, DRIFT_RATE)
        self.usual_error = RecentMean(shape[:1], ERROR_RATE)
        self.error = self.earlier_error = self.last_profile = np.zeros(shape, np.float32)
        self.last_load = np.full(shape, np.nan, np.float32)

    def _like(self, day: int) -> LikeDays:
        return self.classes.get(self.history.weekday[day], self.classes[MONDAY])

    def _habit(self, day: int) -> int | str:
        """A working day after a holiday starts as a Monday does."""
        weekday = int(self.history.weekday[day])
        restarts = day > 0 and self.history.day_type[day - 1] == FESTIVO and weekday < SATURDAY
        return self.kinds[day] or (MONDAY if restarts else weekday)

    def _rest_share(self, kind: str | None) -> Array:
        if kind is None:
            return np.zeros((self.shape[0], 1), np.float32)
        return self.rest[kind].share()

    def predict(self, day: int) -> tuple[Array, list[Array]]:
        like, sunday, habit = self._like(day), self.classes[SUNDAY], self._habit(day)
        share = self._rest_share(self.kinds[day])
        plain, *others = (
            own + share * np.nan_to_num(rest - own) if self.kinds[day] else own
            for own, rest in zip(
                [like.usual, *like.alternatives()], [sunday.usual, *sunday.alternatives()], strict=True
            )
        )
        effect = self.habits[habit].shrunk(2)
        profile = plain + effect

        other_profiles = [other - plain for other in others]
        weekday = self.history.weekday[day]
        is_weekend, starts_week = weekday >= SATURDAY, habit == MONDAY
        follows_like_day = day > 0 and self._like(day - 1) is like and self.kinds[day - 1] == self.kinds[day]
        limit = np.nan_to_num(self.usual_error.value)[:, None]
        error, bounded = self.error, self.error.clip(-limit, limit)
        last_hour, evening = error[:, -1:], error[:, -4:].mean(1, keepdims=True)
        level = ratio(error.sum(1), self.last_profile.sum(1), 0).clip(-1, 1)[:, None]
        terms = [
            # Other views of the like days, and this weekday's own.
            *other_profiles,
            other_profiles[0] * is_weekend,
            other_profiles[0] * starts_week,
            effect,
            _smooth(effect),
            self.last_week[habit],
            # How the last days left their profiles, hour by hour.
            error,
            bounded,
            _smooth(error),
            error * follows_like_day,
            error * starts_week,
            self.earlier_error,
            self.drift.shrunk(1),
            (self.last_load - profile) * (weekday == SATURDAY),
            (self.last_load - profile) * (weekday == SUNDAY),
            # Yesterday's level: this frontier's, and the market's.
            level * profile,
            np.median(level) * profile,
            error[:, 8:18].mean(1, keepdims=True),
            # Where last night ended.
            last_hour,
            bounded[:, -1:],
            last_hour * is_weekend,
            last_hour * np.exp(-np.arange(24, dtype=np.float32) / 5),
            self.last_load[:, -1:] - profile[:, :1],
            evening,
            evening * starts_week,
        ]
        return profile, terms

    def learn(self, day: int, profile: Array) -> None:
        load, like, kind, habit = self.history.load[:, day], self._like(day), self.kinds[day], self._habit(day)
        error = load - profile
        limit = 3 * self.usual_error.value[:, None]
        bounded = np.where(limit > 0, error.clip(-limit, limit), error)
        self.drift.add(error)
        self.usual_error.add(np.sqrt((error**2).mean(1)))
        self.earlier_error, self.error = self.error, np.where(np.isnan(error), FADE * self.error, error)
        self.last_profile, self.last_load = np.nan_to_num(profile), load
        if kind:
            self.habits[habit].add(self.rest[kind].add(load - like.usual, self.classes[SUNDAY].usual - like.usual))
        else:
            self.habits[habit].add(bounded + self.habits[habit].shrunk(2))
            self.last_week[habit] = np.nan_to_num(bounded)
            like.add(load)


def recommended(history: History, weather_baseline: Array | None = None) -> Array:
    """Uses no load of the day that it predicts. The temperature regression, if there is one, is among its terms."""
    baseline, profiles, corrector = history.blank(), Profiles(history), None
    debiaser = Debiaser(profiles.shape[0])
    for day in range(len(history.dates)):
        profile, terms = profiles.predict(day)
        if weather_baseline is not None:
            missed = history.load[:, max(day - 1, 0)] - weather_baseline[:, max(day - 1, 0)]
            terms += [weather_baseline[:, day] - profile, missed * (day > 0)]
        features = _stack(terms, profiles.shape)
        corrector = corrector or Corrector(profiles.shape[0], len(terms))
        forecast = np.maximum(profile + corrector.predict(features), 0)
        baseline[:, day] = debiaser.apply(forecast)

        load = history.load[:, day]
        corrector.learn(features, load - profile, _usual_error(profiles.usual_error, profile))
        debiaser.learn(forecast, load)
        profiles.learn(day, profile)
    return baseline


def recommended_same_day(history: History, baseline: Array, starts: tuple[int, ...]) -> Array:
    """Corrects `baseline` in each event by its errors from hour s-4 to s-2, as earlier days say that they persist."""
    adjusted, shape = history.blank(), (len(history.frontier_ids), 24)
    corrector, usual_error = Corrector(shape[0], 6), RecentMean(shape[:1], ERROR_RATE)
    debiaser = Debiaser(shape[0])
    for day in range(len(history.dates)):
        forecast = baseline[:, day]
        error = history.load[:, day] - forecast
        limit = usual_error.value[:, None]
        features = np.zeros((*shape, 6), np.float32)
        for seen, event in event_hours(starts, *ADJUSTMENT_HOURS):
            level = ratio(error[:, seen].sum(1), forecast[:, seen].sum(1), 0).clip(-1, 1)[:, None]
            first, second, last = np.split(error[:, seen], 3, axis=1)
            hours = event.stop - event.start
            terms = [first, second, last, last.clip(-limit, limit), last / np.arange(1, hours + 1)]
            features[:, event] = _stack([*terms, level * forecast[:, event]], (shape[0], hours))
        corrected = np.maximum(forecast + corrector.predict(features), 0)
        adjusted[:, day] = debiaser.apply(corrected)
        debiaser.learn(corrected, history.load[:, day])
        corrector.learn(features, error, _usual_error(usual_error, forecast))
        usual_error.add(np.sqrt((error**2).mean(1)))
    return adjusted


def _stack(terms: list[Array], shape: tuple[int, int]) -> Array:
    """A term that is unknown corrects nothing."""
    features = np.empty((len(terms), *shape), np.float32)
    for position, term in enumerate(terms):
        features[position] = term
    features[np.isnan(features)] = 0
    return np.ascontiguousarray(features.transpose(1, 2, 0))


def _smooth(hours: Array) -> Array:
    """Each hour averaged with its neighbours."""
    nearness = np.maximum(3 - np.abs(np.arange(24)[:, None] - np.arange(24)), 0).astype(np.float32)
    return np.asarray(hours @ (nearness / nearness.sum(0)))


def _usual_error(errors: RecentMean, profile: Array) -> Array:
    """At least a thousandth of the load, so that a flat frontier's first change is not infinitely large."""
    return np.asarray(np.maximum(errors.value, profile.mean(1) / 1000 + 0.001))
