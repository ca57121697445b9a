"""Gathers readings of 5 to 60 minutes into a report for each frontier, day, meter and `reported_at`."""

from datetime import timedelta
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader._extracts import EXTRACTS
from lineabase.compat.released_reader._extracts.model import HOURS, integer
from lineabase.compat.released_reader.arrays import map_distinct, trim
from lineabase.compat.released_reader.headers import Series
from lineabase.compat.released_reader.hours import first_hour
from lineabase.compat.released_reader.labels import said
from lineabase.compat.released_reader.reading_columns import period_of
from lineabase.compat.released_reader.registers import register_days
from lineabase.compat.released_reader.reports import in_parallel, line_keys, read_values, value_positions, write_tables
from lineabase.compat.released_reader.rows import Lines, split
from lineabase.compat.released_reader.table import Dialect, Table
from lineabase.compat.released_reader.timeline import Timeline, on_timeline
from lineabase.compat.released_reader.values import clean_text, whole_number
from lineabase.intake.reader.outcome import FileRefused, counted, either, question, refusal
from lineabase.workspace.file_options import INTERVAL_MINUTES
from lineabase.workspace.sql import exact_path, literal

_REPORT = "frontier_id, date, meter, reported_at"
_STAMPS = ("interval_start", "interval_end")
_MINUTE = 60_000_000  # In microseconds.


def read_intervals(
    table: Table, dialect: Dialect, load_id: int, target: Path, scratch: Path, con: DuckDBPyConnection
) -> int:
    """Writes the reports to `target`, and returns their number."""
    typed = scratch / f"intervals-{load_id}.parquet"
    nothing = _typed(table, dialect, Lines(np.zeros(0, dtype=np.int64), pa.array([], pa.string())))
    tables = in_parallel(lambda lines: _typed(table, dialect, lines), table.read())
    write_tables(chain(tables, [nothing]), typed, nothing.schema)
    lines = f"read_parquet({exact_path(typed)}, hive_partitioning = false)"
    readable = f"(FROM {lines} WHERE line_problem IS NULL)"
    if table.options.edition == 1:
        timeline = Timeline(readable, tuple(name for name in _STAMPS if name in table.header.positions))
    else:
        timeline = on_timeline(table, readable, nothing.column_names, con)
    if table.meaning.values == "register":
        table.notes.append("a register read on the hour")
        days = register_days(timeline.rows)
    else:
        days = _energy_days(table, timeline, scratch / f"days-{load_id}.parquet", con)
    query = _reports(table, lines, days, load_id)
    return int(con.execute(f"COPY ({query}) TO {literal(target)} (FORMAT parquet)").fetchall()[0][0])


def power_question() -> FileRefused:
    cause = "nothing says whether demand is each interval's energy in kWh or its mean power in kW"
    return question(cause, "Say which", *either("values", "power", "energy"))


def _energy_days(table: Table, timeline: Timeline, gathered: Path, con: DuckDBPyConnection) -> str:
    lengths = (15, 30, 60) if table.options.edition == 1 else INTERVAL_MINUTES
    query = _days(_placed(table, timeline, con), lengths)
    con.execute(f"COPY ({query}) TO {literal(gathered)} (FORMAT parquet)")
    days = f"read_parquet({exact_path(gathered)}, hive_partitioning = false)"
    minutes = table.options.interval_minutes or _usual_minutes(days, con)
    if table.meaning.may_be_power and minutes < 60:
        raise power_question()
    table.notes.append(f"mostly of {minutes} minutes")
    days = _with_minutes(days, minutes, is_setting=bool(table.options.interval_minutes))
    doubted = f"SELECT count(*), min(_line) FROM {days} WHERE found * own_minutes = 1440 AND minutes < own_minutes"
    count, line = con.execute(doubted).fetchall()[0]
    if count:
        table.warnings.append(
            f"{counted(count, 'day')} (line {line}) would be whole only with longer intervals than the rest have,"
            " and so count as incomplete; if that is their length, give both interval_start and interval_end"
        )
    hours = ", ".join(
        f"CASE WHEN knowns[{at}] * minutes = 60 THEN"
        f" CASE WHEN powers[{at}] THEN (micros[{at}]::HUGEINT * minutes + 30) // 60 ELSE micros[{at}] END"
        f" END AS micro_{hour:02}"
        for hour in HOURS
        for at in [f"list_position(hours, {hour})"]
    )
    return f"""
        SELECT *, {hours}, NULL AS opening_micro, NULL AS closing_micro,
            CASE WHEN found * minutes = 1440 THEN -misshapen ELSE found - 1440 // minutes END AS values_off
        FROM {days}"""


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


def _placed(table: Table, timeline: Timeline, con: DuckDBPyConnection) -> str:
    """The readable lines, with the `date` and market `hour` that each falls in.

    `minute` is the minute of the day at which it starts or ends, null if that is on no step of the meter's clock.
    `length` is in minutes, where the line states it.
    """
    readable, columns = timeline.rows, timeline.stamps
    if not columns:
        first = _first_hour(table, readable, con)
        return f"""SELECT * REPLACE (hour + {1 - first} AS hour), 60 AS length,
            CASE WHEN hour - {first} BETWEEN 0 AND 23 THEN (hour - {first}) * 60 END AS minute FROM {readable}"""
    stamp = "epoch_us(interval_start)" if "interval_start" in columns else "epoch_us(interval_end)"
    # An interval that ends at midnight belongs to the day before.
    inside = "interval_start" if "interval_start" in columns else "(interval_end - INTERVAL 1 MICROSECOND)"
    length = "NULL::INTEGER"
    if "interval_start" in columns and "interval_end" in columns:
        # An end written as a time alone wraps at midnight, and some are written as 00:14:59.
        length = f"round((epoch_us(interval_end) - {stamp}) / {_MINUTE})::BIGINT"
        length = f"CASE WHEN {length} < 0 THEN {length} + 1440 ELSE {length} END"
    step, off_quarter = str(15 * _MINUTE), f"{stamp} % {15 * _MINUTE} > 0"
    if table.options.edition > 1 and con.execute(f"SELECT 1 FROM {readable} WHERE {off_quarter} LIMIT 1").fetchall():
        # Two thirds of a 5- or 10-minute meter's times are off the quarters. A stray one must not spoil its other days.
        share = f"avg(({off_quarter})::INT) OVER (PARTITION BY frontier_id, meter)"
        step = f"CASE WHEN {share} > 0.3 THEN {5 * _MINUTE} ELSE {step} END"
    return f"""SELECT * REPLACE ({inside}::DATE AS date), hour({inside}) + 1 AS hour, {length} AS length,
        CASE WHEN {stamp} % {step} = 0 THEN {stamp} // {_MINUTE} % 1440 END AS minute FROM {readable}"""


def _first_hour(table: Table, readable: str, con: DuckDBPyConnection) -> int:
    counts = dict(con.execute(f"SELECT hour, count(*) FROM {readable} GROUP BY hour").fetchall())
    if counts.pop(None, 0) > sum(counts.values()):
        remedy = "If it holds clock times, name it interval_start or interval_end, whichever they are"
        raise refusal("the column does not hold whole hours", remedy, table.header.line, "hour")
    usual = [hour for hour, count in counts.items() if count * 2 > max(counts.values())]
    first = first_hour(usual, table.options) if counts else 1
    table.notes.append(f"hours {first}-{first + 23}")
    return first


def _days(placed: str, lengths: tuple[int, ...]) -> str:
    """Repeats are merged, then intervals are added into hours, and hours gathered into days."""
    return f"""
        WITH intervals AS (
            SELECT {_REPORT}, hour, minute, min(_line) AS _line, min(micro) AS lowest, max(micro) AS highest,
                min(length) AS shortest, max(length) AS longest, bool_or(values_off) AS has_gap,
                bool_or(is_estimated) AS is_estimated, bool_or(is_power) AS is_power,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values
            FROM ({placed}) GROUP BY {_REPORT}, hour, minute
        ), hours AS (
            SELECT {_REPORT}, hour, min(_line) AS _line, count(*) AS found,
                count_if(has_gap OR minute IS NULL) AS misshapen, count_if(lowest < highest) AS conflicts,
                min(CASE gcd(minute, 60) WHEN 20 THEN 10 ELSE coalesce(gcd(minute, 60), 60) END) AS own_minutes,
                bool_or(is_estimated) AS is_estimated, bool_or(is_power) AS is_power,
                min(shortest) AS shortest, max(longest) AS longest, min(lowest) < 0 AS is_negative,
                sum(foreign_separators) AS foreign_separators, sum(non_numeric_values) AS non_numeric_values,
                sum(lowest)::BIGINT AS micro, count(CASE WHEN lowest = highest THEN minute END) AS known
            FROM intervals GROUP BY {_REPORT}, hour
        )
        SELECT {_REPORT}, min(_line) AS _line, sum(found)::BIGINT AS found, min(own_minutes) AS own_minutes,
            CASE WHEN min(shortest) IN {lengths} THEN min(shortest) END AS stated_minutes,
            (sum(misshapen) + coalesce(min(shortest) < max(longest) OR min(shortest) NOT IN {lengths}, false)::INT
            )::BIGINT AS misshapen,
            sum(foreign_separators)::BIGINT AS foreign_separators,
            sum(non_numeric_values)::BIGINT AS non_numeric_values,
            sum(coalesce(is_negative, false)::INT)::BIGINT AS negative_hours,
            sum(conflicts)::BIGINT AS conflicting_values,
            list(hour) AS hours, list(micro) AS micros, list(known) AS knowns, list(is_power) AS powers,
            bool_or(is_estimated) AS is_estimated
        FROM hours GROUP BY {_REPORT}"""


def _usual_minutes(days: str, con: DuckDBPyConnection) -> int:
    """The length that most lines have, so that neither a stray time nor a gappy day changes it."""
    query = f"SELECT own_minutes FROM {days} GROUP BY 1 ORDER BY sum(found) DESC, 1 LIMIT 1"
    return next((int(row[0]) for row in con.execute(query).fetchall()), 60)


def _with_minutes(days: str, file_minutes: int, *, is_setting: bool) -> str:
    """Gives each day its length of interval.

    A day with every other quarter missing looks like a whole day of half hours. So a day is coarser than its file
    only if its lines say so, or if its meter has several days, over half filled, and all are that coarse.
    """
    return f"""(
        SELECT *, least(own_minutes, coalesce(
            stated_minutes,
            CASE WHEN filled_days > 1 AND NOT {is_setting} THEN meter_minutes END,
            least({file_minutes}, meter_minutes)
        )) AS minutes
        FROM {days} LEFT JOIN (
            SELECT frontier_id, meter, min(own_minutes) AS meter_minutes, count(DISTINCT date) AS filled_days
            FROM {days} WHERE found * own_minutes > 780 GROUP BY ALL
        ) USING (frontier_id, meter)
    )"""


def _reports(table: Table, lines: str, days: str, load_id: int) -> str:
    meaning = table.meaning
    constants = {
        "_load_id": str(load_id),
        "is_register": str(meaning.values == "register" and meaning.multiplier is None),
        "is_estimated": "nullif(is_estimated, false)",
        "is_at_stn": "true" if meaning.is_at_stn else "NULL",
    }
    if any(said(series.label).one("meter") == "backup" for series in table.header.series[1:]):
        # A report is known by its frontier, day and line, so of two meters side by side one takes the next line.
        constants["_line"] = "(_line + (meter = 'backup' AND line_problem IS NULL)::INT)"
    stored = ", ".join(
        f"{constants.get(name, name)}::{sql_type} AS {name}"
        for name, sql_type in EXTRACTS["readings"].raw_columns().items()
    )
    return f"""
        SELECT {stored} FROM (
            FROM ({days})
            UNION ALL BY NAME
            SELECT _line, frontier_id, date, min(meter) AS meter, reported_at, line_problem,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values,
                -23 AS values_off, 0 AS negative_hours, 0 AS conflicting_values
            FROM {lines} WHERE line_problem IS NOT NULL GROUP BY ALL
        ) ORDER BY _line, frontier_id, date"""
