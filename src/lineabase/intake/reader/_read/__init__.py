"""Reads a table by its layout into typed rows. It guesses nothing.

Reading takes two steps, so that detection can look at the typed lines in between.
"""

from pathlib import Path

from duckdb import DuckDBPyConnection

from lineabase.intake.reader._read.intervals import store_intervals, type_lines
from lineabase.intake.reader._read.records import store_records, type_records
from lineabase.intake.reader._read.reports import read_reports
from lineabase.intake.reader._read.table import DATES, SLOT_COUNTS, Table
from lineabase.intake.reader.outcome import refusal


def type_rows(table: Table, scratch: Path) -> str | None:
    """The typed lines, as SQL. None where each line is a report, which is typed as it is stored."""
    if lacking := _lacking(table):
        raise refusal(f"the layout does not give {lacking}", "Correct that setting", table.header_line)
    if not table.is_readings:
        return type_records(table, scratch / "typed.parquet")
    return None if table.is_a_day_a_line else type_lines(table, scratch / "typed.parquet")


def store_rows(table: Table, typed: str | None, load_id: int, target: Path, con: DuckDBPyConnection) -> int:
    """Writes the extract's rows to `target`, whose folder is for scratch files too, and returns their number."""
    if typed is None:
        return read_reports(table, load_id, target)
    return (store_intervals if table.is_readings else store_records)(table, typed, load_id, target, con)


def _lacking(table: Table) -> str:
    layout = table.layout
    known = {*table.positions, *(name for name in ("frontier_id", "date") if getattr(layout, name))}
    needed = [*(layout.cells or ()), *(table.format.only or ())[:1], *["date"] * table.format.dated_by_name]
    if not table.is_readings:
        needed += [name for column in table.format.source.columns if not column.may_be_absent for name in column.names]
    elif layout.day_columns and len(layout.day_columns) not in (25, *SLOT_COUNTS):
        return "a whole day in `day_columns`"
    elif not table.series or not known & set(DATES):
        return "the figures and their dates"
    return ", ".join(name for name in needed if name not in known)
