"""What each frontier really consumed, hour by hour, whatever its meter then reported."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lineabase.simulation.days import day_type, span
from lineabase.simulation.population import Population, Premises
from lineabase.simulation.sectors import SHAPES
from lineabase.simulation.spec import MarketSpec

SEASONAL_SWING = 0.02
DAY_TO_DAY_CORRELATION = 0.5
HOUR_TO_HOUR_CORRELATION = 0.7


class Reduction(NamedTuple):
    site: Premises
    first_hour: int
    hours: int
    # What it sheds in those hours, as a share of what it committed.
    delivery: float

    @property
    def level(self) -> float:
        """The rest of the day against a usual one. Who means to deliver allows for a low baseline."""
        if self.delivery >= 1:
            return 1 - SEASONAL_SWING - 1.5 * self.site.variation
        return 1.0 if self.delivery > 0 else 1 + SEASONAL_SWING


class Diary:
    """The days on which premises were called on to reduce, and what they did."""

    def __init__(self) -> None:
        self._days: defaultdict[date, dict[int, Reduction]] = defaultdict(dict)
        # Each daily RD offer that was in order and honoured in full: its id, day, kWh and price.
        self.honoured_offers: list[tuple[str, date, int, int]] = []

    def book(self, day: date, reduction: Reduction) -> None:
        self._days[day][reduction.site.index] = reduction

    def is_free(self, day: date, site: Premises) -> bool:
        return site.index not in self._days[day]

    def on(self, day: date) -> list[Reduction]:
        return list(self._days[day].values())


def daily_loads(spec: MarketSpec, population: Population, diary: Diary) -> Iterator[tuple[date, NDArray[np.float32]]]:
    """kWh by frontier and hour, a day at a time, so that memory does not grow with the history."""
    count, rng = spec.frontiers, spec.generator("loads")
    peak_kw = population.peak_kw.astype(np.float32)
    usual = SHAPES[population.sector].transpose(1, 0, 2) * peak_kw[:, None]
    busiest_day = rng.uniform(0, 365, count)
    drift = rng.standard_normal(count)
    for day in span(spec.first_day, spec.through):
        drift = _next_state(drift, rng.standard_normal(count), DAY_TO_DAY_CORRELATION)
        if day < spec.first_written_day:
            continue
        season = 1 + SEASONAL_SWING * np.cos(2 * np.pi * (day.toordinal() - busiest_day) / 365.25)
        level = (season * np.exp(population.variation * drift)).astype(np.float32)
        reductions = diary.on(day)
        for reduction in reductions:
            level[reduction.site.frontiers.start : reduction.site.frontiers.stop] = reduction.level
        kwh = usual[day_type(day)] * level[:, None] * _hourly_noise(spec, day)
        for site, first_hour, hours, delivery in reductions:
            for frontier in site.frontiers:
                shed_kw = delivery * site.shed_kw * peak_kw[frontier] / site.peak_kw
                kwh[frontier, first_hour - 1 : first_hour - 1 + hours] -= shed_kw
        yield day, np.maximum(kwh, 0)


def _next_state(state: NDArray[np.floating], shock: NDArray[np.floating], correlation: float) -> NDArray[np.float64]:
    """One step of an autoregressive series whose variance stays 1."""
    return np.asarray(correlation * state + (1 - correlation**2) ** 0.5 * shock)


def _hourly_noise(spec: MarketSpec, day: date) -> NDArray[np.float32]:
    noise = spec.generator("hours", day.toordinal()).standard_normal((24, spec.frontiers), dtype=np.float32)
    for hour in range(1, 24):
        noise[hour] = _next_state(noise[hour - 1], noise[hour], HOUR_TO_HOUR_CORRELATION)
    return (1 + spec.hourly_variation * noise.T).astype(np.float32)
