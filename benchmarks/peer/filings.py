"""Premises, contracts and programmes as filed, and the event days and calculation dates that they cause."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peer.inputs import DAY_TYPES, Calendar, hourly, read_extract, whole
from benchmarks.peer.reports import Readings

ID = "ddv_frontier_id"
MAX_AGE_DAYS = 60


@dataclass
class Premises:
    """`table` has a row for each DDV frontier; the arrays are by premises and day, and `wh` by hour too.

    A premises that retires a meter does so from the day `lost_on`, and has a second row, `remaining`, without it.
    """

    table: pd.DataFrame
    is_measured: np.ndarray
    wh: np.ndarray

    def history(self, site: np.ndarray, day: np.ndarray) -> np.ndarray:
        """The row that a baseline calculated on that day rests on."""
        return np.where(day >= self.table.lost_on.to_numpy()[site], self.table.remaining.to_numpy()[site], site)

    def position(self, ids: pd.Series) -> np.ndarray:
        return self.table.index.get_indexer(pd.Index(ids))


def read_premises(inbox: Path, readings: Readings) -> Premises:
    columns = [ID, "frontier_id", "agent_id", "registered_on", "exports_surplus", "rd_from"]
    members = read_extract(inbox, "ddv_frontiers", columns).sort_values(ID, ignore_index=True)
    members = members[members.registered_on <= readings.calendar.through]
    frontier = readings.frontier_ids.get_indexer(pd.Index(members.frontier_id))
    firsts = np.flatnonzero(~members.duplicated(ID))
    table = members.iloc[firsts].set_index(ID).assign(lost_on=len(readings.calendar.days), remaining=0)
    is_connected = readings.is_connected[frontier]
    is_retired = np.maximum.accumulate(is_connected, axis=1) & ~is_connected
    is_measured = [np.logical_and.reduceat(readings.is_measured[frontier] | is_retired, firsts)]
    wh = [np.add.reduceat(readings.wh[frontier] * is_connected[..., None], firsts)]
    for number, member in enumerate(np.flatnonzero(is_retired[:, -1])):
        site = members[ID].iloc[member]
        table.loc[site, ["lost_on", "remaining"]] = is_retired[member].argmax(), len(table) + number
        others = frontier[(members[ID] == site) & ~is_retired[:, -1]]
        is_measured.append(readings.is_measured[others].all(axis=0, keepdims=True))
        wh.append(readings.wh[others].sum(axis=0, keepdims=True))
    return Premises(table, np.concatenate(is_measured), np.concatenate(wh))


def read_contracts(inbox: Path, calendar: Calendar) -> pd.DataFrame:
    """A row for each contract and premises, with its Wh for each day type."""
    quantities = ["kwh_day", "kwh_sabado", "kwh_domingo", "kwh_festivo"]
    columns = ["contract_id", "agent_id", "registered_on", "start_date", "end_date", "verification", ID, *quantities]
    rows = read_extract(inbox, "contracts", columns)
    rows = rows[rows.registered_on <= calendar.through].reset_index(drop=True)
    wh = {name: whole(rows[column].fillna(rows.kwh_day)) for name, column in zip(DAY_TYPES, quantities, strict=True)}
    return rows.drop(columns=quantities).assign(**wh)


def read_programmes(inbox: Path, contracts: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    filed = read_extract(inbox, "activations", ["contract_id", "date", *hourly("mwh")])
    terms = contracts.groupby("contract_id").agg(
        {"start_date": "first", "end_date": "first", **dict.fromkeys(DAY_TYPES, "sum")}
    )
    filed = filed[filed.date <= calendar.through].merge(terms, on="contract_id")
    day, wh = calendar.number(filed.date), whole(filed[hourly("mwh")], 10**6)
    programmes = filed[["contract_id", "date"]].assign(
        day=day,
        programmed=wh.sum(axis=1),
        contracted=filed[DAY_TYPES].to_numpy()[np.arange(len(filed)), calendar.day_type(day)],
        # One bit for each programmed hour.
        hours=(wh > 0) @ (1 << np.arange(24)),
    )
    in_term = filed.date.between(filed.start_date, filed.end_date)
    programmes["is_in_order"] = in_term & (programmes.programmed <= programmes.contracted)
    return programmes[programmes.programmed > 0]


def read_offers(inbox: Path, calendar: Calendar) -> pd.DataFrame:
    """A row for each filed offer and premises, with the offer's first day."""
    columns = ["offer_id", "submitted_at", "ddv_frontier_ids"]
    weekly = read_extract(inbox, "rd_weekly_offers", [*columns, "week_start"]).rename(columns={"week_start": "date"})
    offers = pd.concat([weekly, read_extract(inbox, "rd_daily_offers", [*columns, "date"])])
    offers = offers[offers.submitted_at.dt.normalize() <= calendar.through]
    return offers.assign(**{ID: offers.ddv_frontier_ids.str.split()}).explode(ID)[["offer_id", ID, "date"]]


def mark_days(rows: pd.DataFrame, premises: Premises, calendar: Calendar) -> np.ndarray:
    """By premises and day, whether `rows` names it."""
    rows = rows[rows.date.between(calendar.first, calendar.through) & rows[ID].isin(premises.table.index)]
    marks = np.zeros((len(premises.table), len(calendar.days)), bool)
    marks[premises.position(rows[ID]), calendar.number(rows.date)] = True
    return marks


def event_rows(inbox: Path, contracts: pd.DataFrame, programmes: pd.DataFrame, accepted: pd.DataFrame) -> pd.DataFrame:
    tests = read_extract(inbox, "tests", [ID, "date", "cancelled"])
    events = [
        programmes[programmes.is_in_order].merge(contracts, on="contract_id").query("registered_on <= date"),
        tests[tests.cancelled.ne(True)],
        read_extract(inbox, "past_tests", [ID, "date"]),
        read_extract(inbox, "event_days", [ID, "date"]),
        accepted,
    ]
    return pd.concat([rows[[ID, "date"]] for rows in events])


def calculations(
    inbox: Path, premises: Premises, contracts: pd.DataFrame, offers: pd.DataFrame, calendar: Calendar
) -> pd.DataFrame:
    """Each depends on the one before, so this steps through the days, for all premises at once."""
    table = premises.table
    requested = mark_days(read_extract(inbox, "baseline_requests", [ID, "date"]), premises, calendar)
    contracted = mark_days(contracts.rename(columns={"registered_on": "date"}), premises, calendar)
    rd_dates = pd.concat([table.rd_from, offers.set_index(ID).date]).groupby(level=0).min().reindex(table.index)
    rd_from = calendar.number(rd_dates.fillna(calendar.through + pd.Timedelta(days=1)))
    registered, lost_on = calendar.number(table.registered_on), table.lost_on.to_numpy()
    last, found = registered.copy(), [(np.arange(len(table)), registered, np.zeros(len(table), int))]
    for day in range(len(calendar.days)):
        is_old = day - last > MAX_AGE_DAYS
        causes = [requested[:, day] & (day > registered), is_old & contracted[:, day], is_old & (day >= rd_from)]
        cause = np.select([lost_on == day, *causes], [4, 1, 2, 3])
        due = np.flatnonzero(cause)
        last[due] = day
        found.append((due, last[due], cause[due]))
    site, days, cause = map(np.concatenate, zip(*found, strict=True))
    names = np.array(["registration", "request", "contract", "age", "members"])[cause]
    return pd.DataFrame({"site": site, "day": days, "cause": names}).sort_values(["site", "day"], ignore_index=True)
