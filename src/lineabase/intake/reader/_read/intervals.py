"""Gathers a table with an interval a line into stored rows: one for each frontier, day, meter and `reported_at`.

A row holds what this file alone says of its day, and each of its intervals. dbt joins the rows that are parts of a day.
"""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.reader._read import energy_days, registers
from lineabase.workspace.sql import exact_path, literal

# DuckDB holds the lists that it gathers in memory, so a large file is gathered some frontiers at a time.
LINES_AT_ONCE = 3_000_000
_REGISTER = ("moment",)


@dataclass(frozen=True)
class TypedLines:
    """A table's figures, one a row, as SQL relations.

    Both have `_line`, `frontier_id`, `date`, `meter`, `reported_at`, `serial`, `line_problem`, `micro`, `values_off`,
    `is_power`, `is_estimated`, `foreign_separators` and `non_numeric_values`.
    """

    readable: str
    unreadable: str
    # The times that `readable` has, in Bogotá: `interval_start`, `interval_end` or both; for a register, `moment`.
    stamps: tuple[str, ...]
    interval_minutes: int | None
    # Whether the frontier's multiplier still applies.
    takes_multiplier: bool
    is_at_stn: bool
    # Whether one line gives both the main and the backup meter.
    has_two_meters: bool


@dataclass
class Stored:
    rows: int = 0
    # The length that most intervals have.
    minutes: int | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def store_lines(lines: TypedLines, load_id: int, target: Path, con: DuckDBPyConnection) -> Stored:
    """Writes the rows to `target`, whose folder is for scratch files too."""
    stored = Stored()
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".days-") as folder:
        days = _gathered(lines, Path(folder), con)
        if lines.stamps == _REGISTER:
            stored.notes.append("a register read on the hour")
        else:
            stored.minutes = lines.interval_minutes or energy_days.usual_minutes(days, con)
            stored.notes.append(f"mostly of {stored.minutes} minutes")
            days = energy_days.with_lengths(days, stored.minutes, lines.interval_minutes)
            stored.warnings += energy_days.doubts(days, con)
            days = energy_days.with_hours(days, lines.stamps)
        options = "FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, ROW_GROUP_SIZE 16384"
        query = f"COPY ({_stored(days, lines, load_id)}) TO {literal(target)} ({options})"
        ((stored.rows,),) = con.execute(query).fetchall()
    return stored


def _gathered(lines: TypedLines, folder: Path, con: DuckDBPyConnection) -> str:
    ((count,),) = con.execute(f"SELECT count(*) FROM {lines.readable}").fetchall()
    paths = [folder / f"{share}.parquet" for share in range(count // LINES_AT_ONCE + 1)]
    for share, path in enumerate(paths):
        rows = f"(FROM {lines.readable} WHERE hash(frontier_id) % {len(paths)} = {share})"
        query = registers.days(rows) if lines.stamps == _REGISTER else energy_days.days(rows, lines.stamps, con)
        con.execute(f"COPY ({query}) TO {literal(path)} (FORMAT parquet, ROW_GROUP_SIZE 8192)")
    return f"read_parquet([{', '.join(map(exact_path, paths))}], hive_partitioning = false)"


def _stored(days: str, lines: TypedLines, load_id: int) -> str:
    constants = {
        "_load_id": str(load_id),
        "is_register": str(lines.takes_multiplier),
        "is_estimated": "nullif(is_estimated, false)",
        "is_at_stn": "true" if lines.is_at_stn else "NULL",
    }
    if lines.has_two_meters:
        # A report is known by its frontier, day and line, so of two meters side by side one takes the next line.
        constants["_line"] = "(_line + (meter = 'backup' AND line_problem IS NULL)::INT)"
    stored = ", ".join(
        f"{constants.get(name, name)}::{sql_type} AS {name}"
        for name, sql_type in EXTRACTS["readings"].raw_columns().items()
    )
    return f"""
        SELECT {stored} FROM (
            FROM {days}
            UNION ALL BY NAME
            SELECT _line, frontier_id, date, min(meter) AS meter, reported_at, line_problem,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values,
                -23 AS values_off, 0 AS negative_hours, 0 AS conflicting_values
            FROM {lines.unreadable} GROUP BY ALL
        ) ORDER BY _line, frontier_id, date"""
