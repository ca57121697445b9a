"""Gathers readings of 5 to 60 minutes into a report for each frontier, day, meter and `reported_at`."""

from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.model import HOURS
from lineabase.intake.reader._read.registers import register_days
from lineabase.intake.reader.outcome import counted
from lineabase.workspace.file_options import INTERVAL_MINUTES
from lineabase.workspace.sql import exact_path, literal

_REPORT = "frontier_id, date, meter, reported_at"
_MINUTE = 60_000_000  # In microseconds.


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
    """Writes the reports to `target`, whose folder is for scratch files too."""
    stored = Stored()
    if lines.stamps == ("moment",):
        stored.notes.append("a register read on the hour")
        days = register_days(lines.readable)
    else:
        days = _energy_days(lines, target.with_name(f"days-{load_id}.parquet"), stored, con)
    query = _reports(lines, days, load_id)
    stored.rows = int(con.execute(f"COPY ({query}) TO {literal(target)} (FORMAT parquet)").fetchall()[0][0])
    return stored


def _energy_days(lines: TypedLines, gathered: Path, stored: Stored, con: DuckDBPyConnection) -> str:
    query = _days(_placed(lines, con), INTERVAL_MINUTES)
    con.execute(f"COPY ({query}) TO {literal(gathered)} (FORMAT parquet)")
    days = f"read_parquet({exact_path(gathered)}, hive_partitioning = false)"
    minutes = stored.minutes = lines.interval_minutes or _usual_minutes(days, con)
    stored.notes.append(f"mostly of {minutes} minutes")
    days = _with_minutes(days, minutes, is_setting=bool(lines.interval_minutes))
    doubted = f"SELECT count(*), min(_line) FROM {days} WHERE found * own_minutes = 1440 AND minutes < own_minutes"
    count, line = con.execute(doubted).fetchall()[0]
    if count:
        stored.warnings.append(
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


def _placed(lines: TypedLines, con: DuckDBPyConnection) -> str:
    """The readable lines, with the `date` and market `hour` that each falls in.

    `minute` is the minute of the day at which it starts or ends, null if that is on no step of the meter's clock.
    `length` is in minutes, where the line states it.
    """
    readable, columns = lines.readable, lines.stamps
    stamp = "epoch_us(interval_start)" if "interval_start" in columns else "epoch_us(interval_end)"
    # An interval that ends at midnight belongs to the day before.
    inside = "interval_start" if "interval_start" in columns else "(interval_end - INTERVAL 1 MICROSECOND)"
    length = "NULL::INTEGER"
    if "interval_start" in columns and "interval_end" in columns:
        # An end written as a time alone wraps at midnight, and some are written as 00:14:59.
        length = f"round((epoch_us(interval_end) - {stamp}) / {_MINUTE})::BIGINT"
        length = f"CASE WHEN {length} < 0 THEN {length} + 1440 ELSE {length} END"
    step, off_quarter = str(15 * _MINUTE), f"{stamp} % {15 * _MINUTE} > 0"
    if con.execute(f"SELECT 1 FROM {readable} WHERE {off_quarter} LIMIT 1").fetchall():
        # Two thirds of a 5- or 10-minute meter's times are off the quarters. A stray one must not spoil its other days.
        share = f"avg(({off_quarter})::INT) OVER (PARTITION BY frontier_id, meter)"
        step = f"CASE WHEN {share} > 0.3 THEN {5 * _MINUTE} ELSE {step} END"
    return f"""SELECT * REPLACE ({inside}::DATE AS date), hour({inside}) + 1 AS hour, {length} AS length,
        CASE WHEN {stamp} % {step} = 0 THEN {stamp} // {_MINUTE} % 1440 END AS minute FROM {readable}"""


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


def _reports(lines: TypedLines, days: str, load_id: int) -> str:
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
            FROM ({days})
            UNION ALL BY NAME
            SELECT _line, frontier_id, date, min(meter) AS meter, reported_at, line_problem,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values,
                -23 AS values_off, 0 AS negative_hours, 0 AS conflicting_values
            FROM {lines.unreadable} GROUP BY ALL
        ) ORDER BY _line, frontier_id, date"""
