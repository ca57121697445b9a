"""Gathers readings of 15, 30 or 60 minutes into a report for each frontier, day, meter and `reported_at`."""

from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lineabase.extracts import EXTRACTS
from lineabase.extracts.model import HOURS, integer
from lineabase.reader.arrays import map_distinct, trim
from lineabase.reader.hours import first_hour
from lineabase.reader.reports import in_parallel, line_keys, read_values, value_positions, write_tables
from lineabase.reader.rows import Lines, split
from lineabase.reader.table import Dialect, Table
from lineabase.reader.values import whole_number
from lineabase.sql import exact_path, literal

_REPORT = "frontier_id, date, meter, reported_at"
_MINUTE = 60_000_000  # In microseconds.


def read_intervals(
    table: Table, dialect: Dialect, load_id: int, target: Path, scratch: Path, con: DuckDBPyConnection
) -> tuple[int, int]:
    """Returns the number of reports, and the length of the file's intervals in minutes."""
    typed, days = scratch / f"intervals-{load_id}.parquet", scratch / f"days-{load_id}.parquet"
    nothing = _typed(table, dialect, Lines(np.zeros(0, dtype=np.int64), pa.array([], pa.string())))
    tables = in_parallel(lambda lines: _typed(table, dialect, lines), table.read())
    write_tables(chain(tables, [nothing]), typed, nothing.schema)
    lines = f"read_parquet({exact_path(typed)}, hive_partitioning = false)"
    con.execute(f"COPY ({_days(_placed(table, lines, con))}) TO {literal(days)} (FORMAT parquet)")
    reports = f"read_parquet({exact_path(days)}, hive_partitioning = false)"
    minutes = 60 if "hour" in table.header.positions else table.options.interval_minutes or _usual_minutes(reports, con)
    query = _reports(lines, reports, minutes, load_id)
    return int(con.execute(f"COPY ({query}) TO {literal(target)} (FORMAT parquet)").fetchall()[0][0]), minutes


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
    """The readable lines, each with its `date` and the minute of that day that it starts or ends at.

    `minute` is null where the line is on no quarter of an hour; `hour` is the market hour that it falls in.
    """
    readable = f"(FROM {lines} WHERE line_problem IS NULL)"
    if "hour" in table.header.positions:
        counts = dict(con.execute(f"SELECT hour, count(*) FROM {readable} GROUP BY hour").fetchall())
        usual = [hour for hour, count in counts.items() if count * 2 > max(counts.values())]
        first = first_hour(usual, table.options) if counts else 1
        return f"""SELECT * REPLACE (hour + {1 - first} AS hour),
            CASE WHEN hour - {first} BETWEEN 0 AND 23 THEN (hour - {first}) * 60 END AS minute FROM {readable}"""
    # An interval that ends at midnight belongs to the day before.
    inside = "stamp - INTERVAL 1 MICROSECOND" if "interval_end" in table.header.positions else "stamp"
    return f"""SELECT * REPLACE (({inside})::DATE AS date), hour({inside}) + 1 AS hour,
        CASE WHEN epoch_us(stamp) % {15 * _MINUTE} = 0 THEN hour(stamp) * 60 + minute(stamp) END AS minute
        FROM {readable}"""


def _days(placed: str) -> str:
    hours = ", ".join(
        f"(sum(micro) FILTER (hour = {hour}))::BIGINT AS sum_{hour},"
        f" count(micro) FILTER (hour = {hour}) AS count_{hour}"
        for hour in HOURS
    )
    return f"""
        WITH intervals AS (
            SELECT {_REPORT}, hour, minute, min(_line) AS _line,
                CASE WHEN min(micro) = max(micro) THEN min(micro) END AS micro,
                min(micro) < max(micro) AS conflicts, min(micro) < 0 AS is_negative,
                sum(foreign_separators) AS foreign_separators, sum(non_numeric_values) AS non_numeric_values,
                bool_or(values_off) OR minute IS NULL AS is_misshapen
            FROM ({placed}) GROUP BY {_REPORT}, hour, minute
        )
        SELECT {_REPORT}, min(_line) AS _line, count(*) AS found, count(*) FILTER (is_misshapen) AS misshapen,
            min(CASE WHEN minute % 30 > 0 THEN 15 WHEN minute % 60 > 0 THEN 30 ELSE 60 END) AS own_minutes,
            sum(foreign_separators)::BIGINT AS foreign_separators, sum(non_numeric_values)::BIGINT AS non_numeric_values,
            bit_count(bit_or(CASE WHEN is_negative THEN 1::BIGINT << hour ELSE 0 END)) AS negative_hours,
            count(*) FILTER (conflicts) AS conflicting_values, {hours}
        FROM intervals GROUP BY {_REPORT}"""


def _usual_minutes(reports: str, con: DuckDBPyConnection) -> int:
    """The length that most lines have, so that neither a stray time nor a gappy day changes it."""
    query = f"SELECT own_minutes FROM {reports} GROUP BY 1 ORDER BY sum(found) DESC, 1 LIMIT 1"
    return next((int(row[0]) for row in con.execute(query).fetchall()), 60)


def _reports(lines: str, reports: str, minutes: int, load_id: int) -> str:
    hours = ", ".join(f"CASE WHEN count_{hour} * minutes = 60 THEN sum_{hour} END AS micro_{hour:02}" for hour in HOURS)
    constants = {"_load_id": str(load_id), "is_register": "false"}
    stored = ", ".join(
        f"{constants.get(name, name)}::{sql_type} AS {name}"
        for name, sql_type in EXTRACTS["readings"].raw_columns().items()
    )
    # A day may be finer than its file, but never coarser than its file or its meter: 48 quarters are not 48 halves.
    return f"""
        WITH stepped AS (
            SELECT *, least({minutes}, own_minutes, frontier_minutes) AS minutes
            FROM {reports} LEFT JOIN (
                SELECT frontier_id, meter, min(own_minutes) AS frontier_minutes FROM {reports}
                WHERE found * own_minutes = 1440 AND misshapen = 0 GROUP BY ALL
            ) USING (frontier_id, meter)
        ), reports AS (
            SELECT *, {hours},
                CASE WHEN found * minutes = 1440 THEN -misshapen ELSE found - 1440 // minutes END AS values_off
            FROM stepped
            UNION ALL BY NAME
            SELECT _line, {_REPORT}, line_problem, foreign_separators, non_numeric_values,
                {1 - 1440 // minutes} AS values_off, 0 AS negative_hours, 0 AS conflicting_values
            FROM {lines} WHERE line_problem IS NOT NULL
        )
        SELECT {stored} FROM reports ORDER BY _line"""
