"""Gathers readings of 15, 30 or 60 minutes into a report for each frontier, day, meter and `reported_at`."""

from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.model import HOURS, integer
from lineabase.intake.reader.arrays import map_distinct, trim
from lineabase.intake.reader.hours import first_hour
from lineabase.intake.reader.outcome import counted, refusal
from lineabase.intake.reader.reports import in_parallel, line_keys, read_values, value_positions, write_tables
from lineabase.intake.reader.rows import Lines, split
from lineabase.intake.reader.table import Dialect, Table
from lineabase.intake.reader.values import whole_number
from lineabase.workspace.sql import exact_path, literal

_REPORT = "frontier_id, date, meter, reported_at"
_MINUTE = 60_000_000  # In microseconds.


def read_intervals(
    table: Table, dialect: Dialect, load_id: int, target: Path, scratch: Path, con: DuckDBPyConnection
) -> int:
    """Writes the reports to `target`, and returns their number."""
    typed, gathered = scratch / f"intervals-{load_id}.parquet", scratch / f"days-{load_id}.parquet"
    nothing = _typed(table, dialect, Lines(np.zeros(0, dtype=np.int64), pa.array([], pa.string())))
    tables = in_parallel(lambda lines: _typed(table, dialect, lines), table.read())
    write_tables(chain(tables, [nothing]), typed, nothing.schema)
    lines = f"read_parquet({exact_path(typed)}, hive_partitioning = false)"
    con.execute(f"COPY ({_days(_placed(table, lines, con))}) TO {literal(gathered)} (FORMAT parquet)")
    days = f"read_parquet({exact_path(gathered)}, hive_partitioning = false)"
    minutes = table.options.interval_minutes or _usual_minutes(days, con)
    table.notes.append(f"mostly of {minutes} minutes")
    days = _with_minutes(days, minutes, is_setting=bool(table.options.interval_minutes))
    doubted = f"SELECT count(*), min(_line) FROM {days} WHERE found * own_minutes = 1440 AND minutes < own_minutes"
    count, line = con.execute(doubted).fetchall()[0]
    if count:
        table.warnings.append(
            f"{counted(count, 'day')} (line {line}) would be whole only with longer intervals than the rest have,"
            " and so count as incomplete; if that is their length, give both interval_start and interval_end"
        )
    query = _reports(lines, days, load_id)
    return int(con.execute(f"COPY ({query}) TO {literal(target)} (FORMAT parquet)").fetchall()[0][0])


def _typed(table: Table, dialect: Dialect, lines: Lines) -> pa.Table:
    header = table.header
    cells = split(lines.texts, header.separator)
    keys, resplit = line_keys(table, dialect, lines, cells)
    numbers, facts = read_values(header, value_positions(header), dialect.decimal_mark, cells, resplit)
    if "hour" in header.positions:
        hours = trim(cells.column(header.positions["hour"]))
        keys["hour"] = map_distinct(hours, lambda text: whole_number(text, integer(0, 24)), pa.int32())
    micro = pa.array(numbers.values[:, 0], mask=~numbers.valid[:, 0])
    facts["values_off"] = pc.not_equal(facts["values_off"], 0)
    return pa.table({"_line": lines.numbers, **keys, **facts, "micro": micro})


def _placed(table: Table, lines: str, con: DuckDBPyConnection) -> str:
    """The readable lines, with the `date` and market `hour` that each falls in.

    `minute` is the minute of the day at which it starts or ends, null if that is on no quarter of an hour.
    `length` is in minutes, where the line states it.
    """
    readable, columns = f"(FROM {lines} WHERE line_problem IS NULL)", table.header.positions
    if "hour" in columns:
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
    return f"""SELECT * REPLACE ({inside}::DATE AS date), hour({inside}) + 1 AS hour, {length} AS length,
        CASE WHEN {stamp} % {15 * _MINUTE} = 0 THEN {stamp} // {_MINUTE} % 1440 END AS minute FROM {readable}"""


def _first_hour(table: Table, readable: str, con: DuckDBPyConnection) -> int:
    counts = dict(con.execute(f"SELECT hour, count(*) FROM {readable} GROUP BY hour").fetchall())
    if counts.pop(None, 0) > sum(counts.values()):
        remedy = "If it holds clock times, name it interval_start or interval_end, whichever they are"
        raise refusal("the column does not hold whole hours", remedy, table.header.line, "hour")
    usual = [hour for hour, count in counts.items() if count * 2 > max(counts.values())]
    first = first_hour(usual, table.options) if counts else 1
    table.notes.append(f"hours {first}-{first + 23}")
    return first


def _days(placed: str) -> str:
    """Repeats are merged, then intervals are added into hours, and hours gathered into days."""
    return f"""
        WITH intervals AS (
            SELECT {_REPORT}, hour, minute, min(_line) AS _line, min(micro) AS lowest, max(micro) AS highest,
                min(length) AS shortest, max(length) AS longest, bool_or(values_off) AS has_gap,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values
            FROM ({placed}) GROUP BY {_REPORT}, hour, minute
        ), hours AS (
            SELECT {_REPORT}, hour, min(_line) AS _line, count(*) AS found,
                count_if(has_gap OR minute IS NULL) AS misshapen, count_if(lowest < highest) AS conflicts,
                min(CASE WHEN minute % 30 > 0 THEN 15 WHEN minute % 60 > 0 THEN 30 ELSE 60 END) AS own_minutes,
                min(shortest) AS shortest, max(longest) AS longest, min(lowest) < 0 AS is_negative,
                sum(foreign_separators) AS foreign_separators, sum(non_numeric_values) AS non_numeric_values,
                sum(lowest)::BIGINT AS micro, count(CASE WHEN lowest = highest THEN minute END) AS known
            FROM intervals GROUP BY {_REPORT}, hour
        )
        SELECT {_REPORT}, min(_line) AS _line, sum(found)::BIGINT AS found, min(own_minutes) AS own_minutes,
            CASE WHEN min(shortest) IN (15, 30, 60) THEN min(shortest) END AS stated_minutes,
            (sum(misshapen) + coalesce(min(shortest) < max(longest) OR min(shortest) NOT IN (15, 30, 60), false)::INT
            )::BIGINT AS misshapen,
            sum(foreign_separators)::BIGINT AS foreign_separators,
            sum(non_numeric_values)::BIGINT AS non_numeric_values,
            sum(coalesce(is_negative, false)::INT)::BIGINT AS negative_hours,
            sum(conflicts)::BIGINT AS conflicting_values,
            list(hour) AS hours, list(micro) AS micros, list(known) AS knowns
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


def _reports(lines: str, days: str, load_id: int) -> str:
    hours = ", ".join(
        f"CASE WHEN knowns[list_position(hours, {hour})] * minutes = 60 THEN micros[list_position(hours, {hour})] END"
        f" AS micro_{hour:02}"
        for hour in HOURS
    )
    constants = {"_load_id": str(load_id), "is_register": "false"}
    stored = ", ".join(
        f"{constants.get(name, name)}::{sql_type} AS {name}"
        for name, sql_type in EXTRACTS["readings"].raw_columns().items()
    )
    return f"""
        SELECT {stored} FROM (
            SELECT *, {hours},
                CASE WHEN found * minutes = 1440 THEN -misshapen ELSE found - 1440 // minutes END AS values_off
            FROM {days}
            UNION ALL BY NAME
            SELECT _line, {_REPORT}, line_problem, foreign_separators, non_numeric_values,
                -23 AS values_off, 0 AS negative_hours, 0 AS conflicting_values
            FROM {lines} WHERE line_problem IS NOT NULL
        ) ORDER BY _line"""
