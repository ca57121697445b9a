"""The daily loads of a reference case, read in place, with every frontier scaled to the same size."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import holidays
import numpy as np

from lineabase.lab.history import DOMINGO, FESTIVO, LABORAL, SABADO, SATURDAY, SUNDAY, History

MEAN_KWH = 10_000
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def read_case(case: Path) -> History:
    """Each day is spread evenly over its hours. The case's simulated reductions are event days."""
    rows = list(_rows(case / "expected" / "fct_readings.csv.gz"))
    ids = sorted({row["frontier_id"] for row in rows})
    dates = sorted({date.fromisoformat(row["date"]) for row in rows})
    kwh, is_event = np.full((len(ids), len(dates)), np.nan), np.zeros((len(ids), len(dates)), bool)
    for row in rows:
        if row["source"] in ("meter", "backup_meter"):
            kwh[ids.index(row["frontier_id"]), (date.fromisoformat(row["date"]) - dates[0]).days] = float(row["kwh"])
    members = defaultdict(list)
    for row in _rows(case / "inbox" / "ddv_frontiers.csv"):
        members[row["ddv_frontier_id"]].append(ids.index(row["frontier_id"]))
    for premises, day in _events(case / "inbox"):
        if dates[0] <= day <= dates[-1]:
            is_event[members[premises], (day - dates[0]).days] = True
    # A whole number of Wh in each hour, so that a workspace can be given the very same loads.
    hour_wh = np.rint(kwh / np.nanmean(kwh, axis=1, keepdims=True) * MEAN_KWH * 1000 / 24)
    return History(
        frontier_ids=ids,
        dates=dates,
        day_type=np.array([day_type(day) for day in dates]),
        is_measured=~np.isnan(kwh),
        is_event=is_event,
        wh=np.nan_to_num(24 * hour_wh).astype(np.int64),
        load=np.repeat(np.where(is_event, np.nan, hour_wh / 1000)[..., None], 24, axis=2),
        premises=np.arange(len(ids)),
    )


_HOLIDAYS = holidays.country_holidays("CO")


def day_type(day: date) -> int:
    if day.weekday() == SUNDAY:
        return DOMINGO
    return FESTIVO if day in _HOLIDAYS else SABADO if day.weekday() == SATURDAY else LABORAL


def _events(inbox: Path) -> Iterator[tuple[str, date]]:
    """As in the backtest, any programme, test or offer, even one that came to nothing."""
    listed = defaultdict(list)
    for row in _rows(inbox / "contracts.csv"):
        listed[row["contract_id"]].append(row["ddv_frontier_id"])
    days = [(listed[row["contract_id"]], row["date"]) for row in _rows(inbox / "activations.csv")]
    days += [(row["ddv_frontier_ids"].split(), row["date"]) for row in _rows(inbox / "rd_daily_offers.csv")]
    for kind in ("tests", "past_tests", "event_days"):
        days += [([row["ddv_frontier_id"]], row["date"]) for row in _rows(inbox / f"{kind}.csv") if row["date"]]
    yield from ((premises, date.fromisoformat(day)) for ids, day in days for premises in ids)
    for row in _rows(inbox / "rd_weekly_offers.csv"):
        for offset, weekday in enumerate(WEEKDAYS):
            if float(row[f"mwh_{weekday}"]) > 0:
                day = date.fromisoformat(row["week_start"]) + timedelta(offset)
                yield from ((premises, day) for premises in row["ddv_frontier_ids"].split())


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        yield from csv.DictReader(file)
