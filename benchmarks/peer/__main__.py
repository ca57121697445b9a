"""Settles a folder of extracts with pandas, and writes the results as Parquet, in whole Wh."""

import argparse
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peer import filings
from benchmarks.peer.baselines import compute_baselines
from benchmarks.peer.curves import NO_VALUE, ORIGINS, Curves, apply_curves, compute_curves, timely_confirmations
from benchmarks.peer.filings import ID
from benchmarks.peer.inputs import CURVE_DAY_TYPES, hourly, read_extract
from benchmarks.peer.reports import MISSING, REASONS, SOURCES, Readings, read_reports
from benchmarks.peer.verification import admit, verify_contracts, verify_frontiers


def settle(inbox: Path, through: pd.Timestamp, output: Path) -> dict[str, float]:
    """Reads `accepted_offers.csv` and `sanctioned_days.csv` from `output`, if there. Returns each step's seconds."""
    steps: dict[str, float] = {}

    @contextmanager
    def step(name: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        steps[name] = round(time.perf_counter() - started, 2)

    with step("read"):
        readings = read_reports(inbox, through)
        calendar = readings.calendar
    with step("curves"):
        confirmations = timely_confirmations(inbox, readings)
        curves = compute_curves(inbox, readings, confirmations)
        hours_out_of_range = apply_curves(readings, curves, confirmations)
    with step("baselines"):
        premises = filings.read_premises(inbox, readings)
        contracts, offers = filings.read_contracts(inbox, calendar), filings.read_offers(inbox, calendar)
        programmes = filings.read_programmes(inbox, contracts, calendar)
        accepted = read_extract(output, "accepted_offers", ["offer_id", "date"]).merge(offers[["offer_id", ID]])
        own = contracts[contracts.agent_id == contracts[ID].map(premises.table.agent_id)]
        events = filings.mark_days(filings.event_rows(inbox, own, programmes, accepted), premises, calendar)
        calculations = filings.calculations(inbox, premises, own, offers, calendar)
        baselines = compute_baselines(premises, events, calculations, calendar)
    with step("verification"):
        verdicts = admit(contracts, premises, baselines, calendar)
        admitted = contracts[contracts.contract_id.isin(verdicts.contract_id[verdicts.status == "admitted"])]
        called = programmes[programmes.is_in_order].merge(admitted, on="contract_id")
        is_sanctioned = filings.mark_days(read_extract(output, "sanctioned_days", [ID, "date"]), premises, calendar)
        frontier_days = verify_frontiers(inbox, called, premises, baselines, is_sanctioned, calendar)
        contract_days = verify_contracts(programmes, frontier_days)
    with step("write"):
        _readings_table(readings, hours_out_of_range).to_parquet(output / "fct_readings.parquet", use_dictionary=False)
        _curves_table(readings, curves).to_parquet(output / "fct_typical_curves.parquet", use_dictionary=False)
        table = baselines.table
        labels = {ID: premises.table.index[table.site], "calculated_on": calendar.date(table.day.to_numpy())}
        table.drop(columns=["site", "day"]).assign(**labels).to_parquet(output / "fct_baselines.parquet", index=False)
        verdicts.to_parquet(output / "fct_contracts.parquet")
        frontier_days.to_parquet(output / "fct_ddv_frontier_days.parquet")
        contract_days.to_parquet(output / "fct_ddv_contract_days.parquet")
    return steps


def _columns(names: list[str], values: np.ndarray) -> dict[str, pd.arrays.IntegerArray]:
    by_column = np.empty(values.shape[::-1], np.int64)
    # Transposing a block at a time stays in the processor's cache.
    for first in range(0, len(values), 2048):
        by_column[:, first : first + 2048] = values[first : first + 2048].T
    return {name: pd.arrays.IntegerArray(row, row == NO_VALUE) for name, row in zip(names, by_column, strict=True)}


def _readings_table(readings: Readings, hours_out_of_range: np.ndarray) -> pd.DataFrame:
    rows = readings.is_connected
    frontier, day = np.nonzero(rows)
    wh = readings.wh[rows]
    energy = np.column_stack([wh.sum(axis=1), wh])
    energy[readings.source[rows] == MISSING] = NO_VALUE
    return pd.DataFrame(
        {
            "frontier_id": pd.Categorical.from_codes(frontier, readings.frontier_ids),
            "date": readings.calendar.date(day),
            "source": pd.Categorical.from_codes(readings.source[rows], pd.Index(SOURCES)),
            "reason": pd.Categorical.from_codes(readings.reason[rows], pd.Index(REASONS)),
            **_columns(["hours_out_of_range"], hours_out_of_range[rows, None]),
            **_columns(["wh", *hourly("wh")], energy),
        },
        copy=False,
    )


def _curves_table(readings: Readings, curves: Curves) -> pd.DataFrame:
    calendar = readings.calendar
    month_firsts = np.maximum(calendar.number(calendar.months), 0)
    rows = (curves.origin != NO_VALUE) & np.logical_or.reduceat(readings.is_connected, month_firsts, axis=1)[..., None]
    frontier, month, curve_type = np.nonzero(rows)
    return pd.DataFrame(
        {
            "frontier_id": pd.Categorical.from_codes(frontier, readings.frontier_ids),
            "month": calendar.months[month],
            "curve_day_type": pd.Categorical.from_codes(curve_type, pd.Index(CURVE_DAY_TYPES)),
            "origin": pd.Categorical.from_codes(curves.origin[rows], pd.Index(ORIGINS)),
            **_columns(hourly("wh"), curves.wh[rows]),
            **_columns(hourly("low_wh"), curves.low[rows]),
            **_columns(hourly("high_wh"), curves.high[rows]),
        },
        copy=False,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peer", description=__doc__)
    parser.add_argument("inbox", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--through", type=pd.Timestamp, required=True)
    args = parser.parse_args()
    args.output.mkdir(parents=True, exist_ok=True)
    print(json.dumps({"steps": settle(args.inbox, args.through, args.output)}))
