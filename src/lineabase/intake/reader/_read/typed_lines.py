"""Types the lines of a table of intervals."""

from datetime import timedelta
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.model import integer
from lineabase.intake.reader._detect.headers import Series
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._detect.reading_columns import period_of
from lineabase.intake.reader._detect.table import Dialect, Table
from lineabase.intake.reader._detect.timeline import on_timeline
from lineabase.intake.reader._open.arrays import map_distinct, trim
from lineabase.intake.reader._open.rows import Lines, split
from lineabase.intake.reader._read.intervals import TypedLines, store_lines
from lineabase.intake.reader._read.reports import in_parallel, line_keys, read_values, value_positions, write_tables
from lineabase.intake.reader._read.values import clean_text, whole_number
from lineabase.intake.reader.outcome import FileRefused, either, question
from lineabase.workspace.sql import exact_path

_STAMPS = ("interval_start", "interval_end")


def read_intervals(
    table: Table, dialect: Dialect, load_id: int, target: Path, scratch: Path, con: DuckDBPyConnection
) -> int:
    """Writes the reports to `target`, and returns their number."""
    typed, meaning = scratch / f"intervals-{load_id}.parquet", table.meaning
    nothing = _typed(table, dialect, Lines(np.zeros(0, dtype=np.int64), pa.array([], pa.string())))
    tables = in_parallel(lambda lines: _typed(table, dialect, lines), table.read())
    write_tables(chain(tables, [nothing]), typed, nothing.schema)
    lines = f"read_parquet({exact_path(typed)}, hive_partitioning = false)"
    timeline = on_timeline(table, f"(FROM {lines} WHERE line_problem IS NULL)", nothing.column_names, con)
    typed_lines = TypedLines(
        timeline.rows,
        f"(FROM {lines} WHERE line_problem IS NOT NULL)",
        timeline.stamps,
        table.options.interval_minutes,
        takes_multiplier=meaning.values == "register" and meaning.multiplier is None,
        is_at_stn=meaning.is_at_stn,
        has_two_meters=any(said(series.label).one("meter") == "backup" for series in table.header.series[1:]),
    )
    stored = store_lines(typed_lines, load_id, target, con)
    if meaning.may_be_power and stored.minutes and stored.minutes < 60:
        raise power_question()
    table.notes += stored.notes
    table.warnings += stored.warnings
    return stored.rows


def power_question() -> FileRefused:
    cause = "nothing says whether demand is each interval's energy in kWh or its mean power in kW"
    return question(cause, "Say which", *either("values", "power", "energy"))


def _typed(table: Table, dialect: Dialect, lines: Lines) -> pa.Table:
    """A row for each figure of each line."""
    header, meaning = table.header, table.meaning
    cells = split(lines.texts, header.separator)
    keys, resplit = line_keys(table, dialect, lines, cells)
    if "hour" in header.positions:
        hours = trim(cells.column(header.positions["hour"]))
        number = period_of if table.options.edition > 1 else partial(whole_number, bounds=integer(0, 24))
        keys["hour"] = map_distinct(hours, number, pa.int32())
    if not keys.keys() & set(_STAMPS):
        midnights = table.dialect_of("date", dialect).dates.timestamps(keys["date"].cast(pa.string()).fill_null(""))
        keys["day_start" if "hour" in keys else f"interval_{header.edge or 'start'}"] = midnights
    keys["serial"] = clean_text(table.cell("serial", cells))
    keys["_line"] = pa.array(lines.numbers)
    every = header.series or [Series(value_positions(header)[0])]
    tables = []
    for series in every:
        numbers, facts = read_values(header, [series.position], dialect.decimal_mark, cells, resplit, meaning)
        facts["micro"] = pa.array(numbers.values[:, 0], mask=~numbers.valid[:, 0])
        facts["values_off"] = pc.not_equal(facts["values_off"], 0)
        facts["is_power"] = pa.array(meaning.power(cells, series.position))
        facts["is_estimated"] = pa.array(meaning.estimated(cells, series.frontier))
        if series.frontier:
            facts["frontier_id"] = clean_text(pa.repeat(series.frontier, len(lines)))
        if meter := said(series.label).one("meter"):
            facts["meter"] = pa.repeat(meter, len(lines))
        for name in keys.keys() & {*_STAMPS, "day_start"} if series.minute else ():
            facts[name] = pc.add(keys[name], pa.scalar(timedelta(minutes=series.minute)))
        tables.append(pa.table(keys | facts))
    return pa.concat_tables(tables)
