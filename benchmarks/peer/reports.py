"""Reads the report files and chooses each day's report."""

import gzip
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from benchmarks.peer.inputs import Calendar, divide, read_extract, whole

LABELS = ["frontier_id", "date", "meter", "reported_at"]
READINGS = [f"reading_{hour:02}" for hour in range(25)]
WELL_FORMED = r"(?:[^,]*,){4}(?:-?\d+(?:\.\d+)?,){24}-?\d+(?:\.\d+)?"
REASONS = [
    *("wrong_separator", "value_count", "non_numeric", "negative_energy", "late", "meter_fault"),
    *("conflicting_duplicate", "not_reported", "confirmed_inconsistency"),
]
SEPARATOR, COUNT, NON_NUMERIC, NEGATIVE, LATE, METER_FAULT, CONFLICT, NOT_REPORTED, CONFIRMED = range(len(REASONS))
USABLE = -1
SOURCES = ["meter", "backup_meter", "typical_curve", "partly_estimated", "missing"]
METER, BACKUP, TYPICAL_CURVE, PARTLY_ESTIMATED, MISSING = range(len(SOURCES))


@dataclass
class Readings:
    """Arrays by frontier and day; `wh` by hour too."""

    frontier_ids: pd.Index
    calendar: Calendar
    is_connected: np.ndarray
    source: np.ndarray
    reason: np.ndarray
    wh: np.ndarray

    @property
    def is_measured(self) -> np.ndarray:
        return self.source <= BACKUP


def read_reports(inbox: Path, through: pd.Timestamp) -> Readings:
    columns = ["frontier_id", "start_date", "end_date", "kind", "multiplier"]
    frontiers = read_extract(inbox, "frontiers", columns).set_index("frontier_id")
    frontiers = frontiers[frontiers.kind.isna() | (frontiers.kind == "end_user")]
    changes = (
        read_extract(inbox, "frontier_changes", ["frontier_id", "date", "multiplier"]).dropna().sort_values("date")
    )
    files = [_read_file(path, frontiers, changes, through) for path in sorted(inbox.glob("readings*"))]
    reports = pd.concat([frame.assign(file=number) for number, (frame, _) in enumerate(files)], ignore_index=True)
    wh = np.concatenate([values for _, values in files])
    del files
    calendar = Calendar(reports.date.min(), through)
    reports["day"] = calendar.number(reports.date)
    in_fault = _declared_faults(inbox, frontiers.index, calendar)
    is_stuck = reports.is_main & in_fault[reports.frontier, reports.day] & ~wh.any(axis=1)
    reports.loc[is_stuck & (reports.reason == USABLE), "reason"] = METER_FAULT
    _mark_conflicts(reports, wh)

    days = calendar.days.to_numpy()
    starts, ends = frontiers.start_date.to_numpy()[:, None], frontiers.end_date.fillna(through).to_numpy()[:, None]
    readings = Readings(
        frontier_ids=frontiers.index,
        calendar=calendar,
        is_connected=(days >= starts) & (days <= ends),
        source=np.full(in_fault.shape, MISSING, np.int8),
        reason=np.where(in_fault, METER_FAULT, NOT_REPORTED).astype(np.int8),
        wh=np.zeros((*in_fault.shape, 24), np.int64),
    )
    reports = reports.sort_values(["is_main", "file", "reported_at", "line"], na_position="first")
    failed = reports[reports.is_main & (reports.reason != USABLE)].drop_duplicates(["frontier", "day"], keep="last")
    readings.reason[failed.frontier, failed.day] = failed.reason
    chosen = reports[reports.reason == USABLE].drop_duplicates(["frontier", "day"], keep="last")
    readings.reason[chosen.frontier, chosen.day] = USABLE
    readings.source[chosen.frontier, chosen.day] = np.where(chosen.is_main, METER, BACKUP)
    readings.wh[chosen.frontier, chosen.day] = wh[chosen.index]
    return readings


def _parse(path: Path) -> tuple[pd.DataFrame, np.ndarray]:
    """Well-formed lines go to the fastest parser; only the few others are taken apart as text."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    raw_lines = np.array(data.splitlines()[1:], dtype=object)
    lines = pd.Series(pa.array(raw_lines, pa.large_string()), dtype="str")
    is_well_formed = lines.str.fullmatch(WELL_FORMED).to_numpy()
    good = pd.read_csv(io.BytesIO(b"\n".join(raw_lines[is_well_formed])), names=LABELS + READINGS, engine="pyarrow")
    good = good.assign(line=np.flatnonzero(is_well_formed), reason=USABLE)

    bad = lines[~is_well_formed].str.split(",", n=4, expand=True).reindex(columns=range(5)).astype("str")
    bad.columns = pd.Index([*LABELS, "values"])
    text = bad["values"].fillna("").str.rstrip(",")
    miscounted = (text.str.count(",") != 24) | text.str.contains(r"^,|,,")
    reason = np.select([text.str.contains(r"[;|\t]"), miscounted], [SEPARATOR, COUNT], NON_NUMERIC)
    bad = bad.assign(line=bad.index, reason=reason)

    parts = [
        part[[*LABELS, "line", "reason"]].assign(
            date=pd.to_datetime(part.date, errors="coerce"),
            reported_at=pd.to_datetime(part.reported_at, format="ISO8601", errors="coerce"),
            meter=part.meter.astype("str"),
        )
        for part in (good, bad)
    ]
    millionths = np.concatenate([whole(good[READINGS], 10**6), np.zeros((len(bad), 25), np.int64)])
    return pd.concat(parts, ignore_index=True), np.diff(millionths, axis=1)


def _read_file(
    path: Path, frontiers: pd.DataFrame, changes: pd.DataFrame, through: pd.Timestamp
) -> tuple[pd.DataFrame, np.ndarray]:
    reports, advances = _parse(path)
    frontier = frontiers.index.get_indexer(pd.Index(reports.frontier_id))
    multiplier = whole(frontiers.multiplier.fillna(1))[frontier]
    for frontier_id, since, thousandths in zip(
        changes.frontier_id, changes.date, whole(changes.multiplier), strict=True
    ):
        multiplier[(reports.frontier_id == frontier_id) & (reports.date >= since)] = thousandths
    wh = divide(advances * multiplier[:, None], 10**6)
    is_late = reports.reported_at > reports.date + pd.Timedelta(hours=72)
    is_malformed = reports.reason != USABLE
    reason = np.select([is_malformed, (advances < 0).any(axis=1), is_late], [reports.reason, NEGATIVE, LATE], USABLE)
    starts, ends = frontiers.start_date.to_numpy(), frontiers.end_date.fillna(through).clip(upper=through).to_numpy()
    counts = ((frontier >= 0) & reports.date.between(starts[frontier], ends[frontier])).to_numpy()
    reports = reports[["date", "reported_at", "line"]].assign(
        frontier=frontier, is_main=reports.meter != "backup", reason=reason
    )
    return reports[counts], wh[counts]


def _declared_faults(inbox: Path, frontier_ids: pd.Index, calendar: Calendar) -> np.ndarray:
    faults = read_extract(inbox, "meter_faults", ["frontier_id", "start_date", "end_date"])
    faults = faults[faults.frontier_id.isin(frontier_ids)].fillna({"end_date": calendar.through})
    days = calendar.days.to_numpy()
    fault, day = np.nonzero((days >= faults[["start_date"]].to_numpy()) & (days <= faults[["end_date"]].to_numpy()))
    in_fault = np.zeros((len(frontier_ids), len(days)), bool)
    in_fault[frontier_ids.get_indexer(pd.Index(faults.frontier_id))[fault], day] = True
    return in_fault


def _mark_conflicts(reports: pd.DataFrame, wh: np.ndarray) -> None:
    key = ["file", "frontier", "day", "is_main", "reported_at"]
    usable = reports[reports.reason == USABLE]
    repeated = usable[usable.duplicated(key, keep=False)]
    _, energy = np.unique(wh[repeated.index], axis=0, return_inverse=True)
    versions = repeated.assign(energy=energy).groupby(key, dropna=False).energy.transform("nunique")
    reports.loc[repeated.index[versions > 1], "reason"] = CONFLICT
