"""Reads a table with an interval a line into stored rows: one for each frontier, day, meter and `reported_at`.

The lines are typed, a figure a row, put on the clock, and gathered. A stored row holds what this file alone says of its
day, and each of its intervals. dbt joins the rows that are parts of a day.
"""

import tempfile
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import chain
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.reader._open.arrays import map_distinct, trim
from lineabase.intake.reader._open.rows import NO_LINES, Lines, split
from lineabase.intake.reader._read.dates import DateReader, period_of
from lineabase.intake.reader._read.days import (
    doubts,
    energy_days,
    register_days,
    usual_minutes,
    with_hours,
    with_lengths,
)
from lineabase.intake.reader._read.lines import has_multiplier, is_estimated, is_mean_power, line_keys, read_values
from lineabase.intake.reader._read.table import STAMPS, Table
from lineabase.intake.reader._read.values import clean_text
from lineabase.intake.reader._read.writing import in_parallel, relation, write_tables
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
            stored.minutes = lines.interval_minutes or usual_minutes(days, con)
            stored.notes.append(f"mostly of {stored.minutes} minutes")
            days = with_lengths(days, stored.minutes, lines.interval_minutes)
            stored.warnings += doubts(days, con)
            days = with_hours(days, lines.stamps)
        options = "FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, ROW_GROUP_SIZE 16384"
        query = f"COPY ({_stored(days, lines, load_id)}) TO {literal(target)} ({options})"
        ((stored.rows,),) = con.execute(query).fetchall()
    return stored


def _gathered(lines: TypedLines, folder: Path, con: DuckDBPyConnection) -> str:
    ((count,),) = con.execute(f"SELECT count(*) FROM {lines.readable}").fetchall()
    paths = [folder / f"{share}.parquet" for share in range(count // LINES_AT_ONCE + 1)]
    for share, path in enumerate(paths):
        rows = f"(FROM {lines.readable} WHERE hash(frontier_id) % {len(paths)} = {share})"
        query = register_days(rows) if lines.stamps == _REGISTER else energy_days(rows, lines.stamps, con)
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


def type_lines(table: Table, path: Path) -> str:
    """Writes them to `path`, and returns them as SQL. A line's one time is `moment`, be it a start or an end."""
    nothing = _typed(table, NO_LINES)
    write_tables(chain(in_parallel(lambda lines: _typed(table, lines), table.read()), [nothing]), path, nothing.schema)
    return relation(path)


def store_intervals(table: Table, typed: str, load_id: int, target: Path, con: DuckDBPyConnection) -> int:
    layout = table.layout
    readable, stamps = _stamped(table, on_the_clock(table, typed))
    lines = TypedLines(
        readable,
        f"(FROM {typed} WHERE line_problem IS NOT NULL)",
        stamps,
        layout.interval_minutes,
        takes_multiplier=layout.values == "register" and not has_multiplier(table),
        is_at_stn=bool(layout.at_stn),
        has_two_meters=len({series.meter == "backup" for series in table.series}) > 1,
    )
    stored = store_lines(lines, load_id, target, con)
    table.seen.notes += stored.notes
    table.seen.warnings += stored.warnings
    return stored.rows


def _typed(table: Table, lines: Lines) -> pa.Table:
    cells = split(lines.texts, table.separator)
    keys, resplit = line_keys(table, lines, cells)
    stamps = [name for name in STAMPS if name in keys]
    if "hour" in table.positions:
        keys["hour"] = map_distinct(trim(table.cell("hour", cells)), period_of, pa.int32())
    if len(stamps) == 1:
        keys["moment"] = keys.pop(stamps[0])
    elif not stamps:
        keys["moment"] = table.dates("date").timestamps(keys["date"].cast(pa.string()).fill_null(""))
    keys |= {"serial": clean_text(table.cell("serial", cells)), "_line": pa.array(lines.numbers)}
    bands = [trim(cells.column(table.position(name))) for name in table.layout.add_rows or ()]
    tables = []
    for series in table.series:
        numbers, facts = read_values(table, [series], cells, resplit)
        facts["micro"] = pa.array(numbers.values[:, 0], mask=~numbers.valid[:, 0])
        facts["values_off"] = pc.not_equal(facts["values_off"], 0)
        facts["is_power"] = pa.array(is_mean_power(table, cells, series))
        facts["is_estimated"] = pa.array(is_estimated(table, cells, series))
        facts["band"] = pc.binary_join_element_wise(pa.repeat(str(series.position), len(lines)), *bands, "\n")
        if series.frontier_id:
            facts["frontier_id"] = clean_text(pa.repeat(series.frontier_id, len(lines)))
        if series.meter:
            facts["meter"] = pa.repeat(series.meter, len(lines))
        for name in keys.keys() & {*STAMPS, "moment"} if series.minutes else ():
            facts[name] = pc.add(keys[name], pa.scalar(timedelta(minutes=series.minutes)))
        tables.append(pa.table(keys | facts))
    return pa.concat_tables(tables)


def has_both_stamps(table: Table) -> bool:
    return table.positions.keys() >= set(STAMPS)


def on_the_clock(table: Table, typed: str) -> str:
    """The readable lines, each with the `moment` that its time or its period's number stands for."""
    layout, rows = table.layout, f"(FROM {typed} WHERE line_problem IS NULL)"
    if (
        len({(each.frontier_id, each.meter, each.minutes) for each in table.series}) < len(table.series)
        or layout.add_rows
    ):
        rows = _added_up(rows, is_register=layout.values == "register")
    closes = layout.midnight == "closes"
    if "hour" in table.positions:
        minutes = layout.interval_minutes or 60
        hour = f"CASE hour WHEN 0 THEN {1440 // minutes} ELSE hour END" if closes else "hour"
        moment = f"moment + {hour} * to_minutes({minutes})"
        return f"(SELECT * REPLACE ({hour} AS hour, {moment} AS moment), moment AS day_start FROM {rows})"
    if has_both_stamps(table):
        # An end that is a time alone wraps at midnight.
        moment = "interval_end + to_days((interval_end <= interval_start)::INT)"
        return (
            f"(SELECT *, {moment} AS moment FROM (SELECT * REPLACE ({', '.join(map(_snapped, STAMPS))}) FROM {rows}))"
        )
    rows = f"(SELECT * REPLACE ({_snapped('moment')}) FROM {rows})"
    is_midnight = f"{wall_time(table)}::TIME = '00:00'"
    return f"(SELECT * REPLACE (moment + to_days(({is_midnight})::INT) AS moment) FROM {rows})" if closes else rows


def wall_time(table: Table) -> str:
    """SQL for `moment` in the time zone that the layout gives."""
    noon = datetime(2020, 1, 1, 12)
    here = DateReader(zone=table.dates("date").zone).timestamp(noon.isoformat())
    return f"(moment + to_minutes({round((noon - (here or noon)) / timedelta(minutes=1))}))"


def _snapped(name: str) -> str:
    """A meter's clock drifts, and some write an end as 23:59."""
    step = f"time_bucket(INTERVAL 5 MINUTE, {name} + INTERVAL 1 MINUTE)"
    return f"CASE WHEN {name} <= {step} + INTERVAL 1 MINUTE THEN {step} ELSE {name} END AS {name}"


def _added_up(rows: str, *, is_register: bool) -> str:
    """Adds the bands of one frontier, meter and time.

    Some senders fill only the band in force, so a sum needs as many bands as most of its meter's have; a register's
    needs all. A band that is given twice with two figures leaves two sums, which conflict.
    """
    facts = {
        **dict.fromkeys(("_line", "serial"), "min"),
        **dict.fromkeys(("is_power", "is_estimated", "foreign_separators", "non_numeric_values"), "max"),
    }
    kept, merged = ", ".join(facts), ", ".join(f"{how}({name}) AS {name}" for name, how in facts.items())
    needed = "max(found)" if is_register else "quantile_disc(found, 0.51)"
    return f"""(
        WITH bands AS (
            SELECT * EXCLUDE ({kept}, micro, values_off), {merged}, min(micro) AS low, max(micro) AS high
            FROM {rows} GROUP BY ALL
        ), sums AS (
            SELECT * EXCLUDE ({kept}, band, low, high), {merged},
                sum(low)::BIGINT AS low, sum(high)::BIGINT AS high, count(low) AS found
            FROM bands GROUP BY ALL
        ), judged AS (
            SELECT *, non_numeric_values = 0 AND found >= greatest(
                1, {needed} OVER (PARTITION BY frontier_id, meter)
            ) AS is_whole FROM sums
        )
        SELECT * EXCLUDE (low, high, found, is_whole), NOT is_whole AND non_numeric_values = 0 AS values_off,
            unnest(CASE WHEN is_whole THEN list_distinct([low, high]) ELSE [NULL] END) AS micro
        FROM judged
    )"""


def _stamped(table: Table, rows: str) -> tuple[str, tuple[str, ...]]:
    layout = table.layout
    if layout.values == "register":
        return rows, ("moment",)
    if has_both_stamps(table):
        return rows, STAMPS
    if "hour" not in table.positions:
        stamp = next((name for name in STAMPS if name in table.positions), f"interval_{layout.edge or 'start'}")
        return f"(SELECT * RENAME (moment AS {stamp}) FROM {rows})", (stamp,)
    first, minutes = 1 if layout.first_hour is None else layout.first_hour, layout.interval_minutes or 60
    # A period that the day does not have is put between two steps of the clock, where it spoils that day.
    start = f"""CASE WHEN hour - {first} BETWEEN 0 AND {1440 // minutes - 1} THEN moment - to_minutes({first * minutes})
        ELSE day_start + INTERVAL 150 SECOND END"""
    stamps = f"{start} AS interval_start, {start} + to_minutes({minutes}) AS interval_end"
    return f"(SELECT * EXCLUDE (hour), {stamps} FROM {rows})", STAMPS
