"""Small histories, made without a pipeline run."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from lineabase.lab.history import History
from lineabase.lab.parameters import Parameters

# Day 0 is a Monday, so day % 7 is the weekday.
MONDAY = date(2024, 1, 8)
LEGAL = Parameters.legal()


def history_of(load, holidays=(), events=(), celsius=None, first=MONDAY, premises=None) -> History:
    """`load` is kWh by frontier, day and hour, with NaN where not measured. `events` are (frontier, day)."""
    load = np.array(load, np.float32)
    dates = [first + timedelta(day) for day in range(load.shape[1])]
    day_type = np.array(
        [2 if day.weekday() == 6 else 3 if n in holidays else int(day.weekday() == 5) for n, day in enumerate(dates)]
    )
    is_event = np.zeros(load.shape[:2], bool)
    for cell in events:
        is_event[cell] = True
    totals = load.sum(2, dtype=np.float64)
    load[is_event] = np.nan
    return History(
        frontier_ids=[f"F{number}" for number in range(len(load))],
        dates=dates,
        day_type=day_type,
        is_measured=~np.isnan(totals),
        is_event=is_event,
        wh=np.nan_to_num(totals * 1000).round().astype(np.int64),
        load=load,
        premises=np.array(premises or range(len(load))),
        celsius=celsius,
    )


def flat(*frontiers) -> np.ndarray:
    """Each frontier's days, each with one value for all its hours."""
    return np.repeat(np.array(frontiers, float)[..., None], 24, axis=2)


def noisy(frontiers: int, days: int, seed: int = 7) -> np.ndarray:
    """Working hours, quiet weekends, a wandering level and noise."""
    chance = np.random.default_rng(seed)
    shape = 100 + 60 * np.outer(np.arange(days) % 7 < 5, (np.arange(24) >= 7) & (np.arange(24) < 18))
    level = np.exp(np.cumsum(chance.normal(0, 0.02, (frontiers, days, 1)), axis=1))
    return shape * level * chance.normal(1, 0.03, (frontiers, days, 24))


def with_load(history: History, load) -> History:
    changed = history_of(load)
    return replace(history, load=changed.load, wh=changed.wh, is_measured=changed.is_measured)
