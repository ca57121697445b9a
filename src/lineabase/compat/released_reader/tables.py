"""Reads one table: finds its header, weighs what is said about it, and sends it to the reader of its layout."""

from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader import doubts, sense
from lineabase.compat.released_reader.editions import LATER_KINDS, first_edition_names
from lineabase.compat.released_reader.headers import Header, find_header, head_of
from lineabase.compat.released_reader.intervals import power_question, read_intervals
from lineabase.compat.released_reader.layouts import (
    INTERVALS,
    REGISTER,
    Layout,
    asic_version,
    day_in_name,
    kind_of,
    own_layouts,
    refuse_other_month,
)
from lineabase.compat.released_reader.reading_headers import find_readings_header
from lineabase.compat.released_reader.record_headers import find_record_header
from lineabase.compat.released_reader.records import read_records
from lineabase.compat.released_reader.reports import read_reports
from lineabase.compat.released_reader.rows import Source
from lineabase.compat.released_reader.surroundings import Origin
from lineabase.compat.released_reader.table import Dialect, Table, decide_dialect
from lineabase.compat.released_reader.weighing import weigh
from lineabase.compat.released_reader.xm import layouts_in_name
from lineabase.compat.released_reader.xm_downloads import layouts_for, metric_question
from lineabase.intake.reader.outcome import FileRefused, ReadPart, counted, either, question, quoted, refusal, setting
from lineabase.workspace.file_options import ReadOptions
from lineabase.workspace.sql import exact_path


def read_table(
    source: Source, origin: Origin, options: ReadOptions, load_id: int, target: Path, con: DuckDBPyConnection
) -> ReadPart:
    """Writes its rows to `target`, whose folder is for scratch files too."""
    is_first_edition = options.edition == 1
    if is_first_edition:
        header = find_header(source, first_edition_layouts(origin), options, first_edition_names)
    else:
        header = _header(source, origin, options)
    layout, table = header.layout, Table(source, header, options)
    if source.garbled:
        line, cause = source.garbled
        if layout.kind != "readings":
            remedy = f"Save the file as UTF-8, or {setting('encoding')}"
            raise question(cause, remedy, *either("encoding", "cp850", "mac_roman", "latin-1"), line=line)
        table.warnings.append(f"{cause}, first on line {line}")
    table.day = day_in_name(origin.path) if layout.dated_by_name else None
    if not is_first_edition:
        if table.day:
            refuse_other_month(origin.path, table.day)
        _refuse_merged_figures(table)
        weigh(table, origin)
    dialect = decide_dialect(table)
    if layout.shape == "records":
        rows = read_records(table, dialect, load_id, target, target.parent, con)
    elif is_first_edition:
        rows = _read_readings(table, dialect, load_id, target, con)
    else:
        rows = _read_and_judge_readings(table, dialect, load_id, target, con)
    _tell_what_is_left_out(table, rows)
    facts = ", ".join((dialect.description, *table.notes))
    return ReadPart(load_id, layout.kind, None, rows, facts, table.warnings, asic_version(origin.path) or table.version)


def first_edition_layouts(origin: Origin) -> tuple[Layout, ...]:
    """The innermost name that says anything decides: the sheet's, the member's, then the file's."""
    sheet = (origin.sheet or "").replace("/", " ")
    names = (sheet if kind_of(sheet, LATER_KINDS) else None, origin.member, origin.name)
    return next(filter(None, (layouts_in_name(name, LATER_KINDS) for name in names if name)), ())


def _header(source: Source, origin: Origin, options: ReadOptions) -> Header:
    head = head_of(source)
    named = layouts_for(origin, head, options)
    if REGISTER in named:
        return find_readings_header(source, origin, options)
    try:
        return find_record_header(source, named, options)
    except FileRefused as error:
        raise metric_question(head, named) or error from None


def _refuse_merged_figures(table: Table) -> None:
    """A merged id or price is each row's. Merged energy may be the rows' sum."""
    header = table.header
    energy = {header.positions[name] for name, column in header.columns() if "Wh in" in column.type.label}
    for position in energy | {series.position for series in header.series}:
        if (row := table.source.merged.get(position, 0)) > header.line + bool(header.units_text):
            raise refusal("a cell of energy is merged over several rows", "Give each row its own figure", row)


def _read_readings(table: Table, dialect: Dialect, load_id: int, target: Path, con: DuckDBPyConnection) -> int:
    if table.header.layout.shape == "intervals":
        return read_intervals(table, dialect, load_id, target, target.parent, con)
    return read_reports(table, dialect, load_id, target)


def _read_and_judge_readings(
    table: Table, dialect: Dialect, load_id: int, target: Path, con: DuckDBPyConnection
) -> int:
    header, meaning = table.header, table.meaning
    doubts.refuse_split_intervals(table, target.parent, con)
    if header.has_clock_labels and header.edge and meaning.edge:
        is_shifted, header.edge = header.edge != meaning.edge, meaning.edge
    else:
        is_shifted = False
    # A line that is not Bogotá's day of energy, or of a register's 25 readings, is taken apart into its intervals.
    is_plain = header.layout.shape == "register" or not (
        header.edge is None or is_shifted or meaning.may_be_register or meaning.values == "register"
    )
    if header.series and header.layout.shape != "intervals" and (not is_plain or "date" in meaning.zones):
        header.layout = replace(INTERVALS, title=header.layout.title)
    if header.layout.shape == "hourly" and len(header.series) > 24 and meaning.may_be_power:
        raise power_question()
    rows = _read_readings(table, dialect, load_id, target, con)
    reports = f"read_parquet({exact_path(target)}, hive_partitioning = false)"
    doubts.refuse_stray_statements(table)
    if not rows and table.last_data_lines:
        raise refusal("its register is never read on the hour", "Give its reading at each hour, to within a minute")
    if not table.has_whole_report and (
        first := doubts.first_of_no_reports(reports, lambda: _is_own_layout(table), con)
    ):
        raise doubts.no_reports(first, table)
    if header.layout.shape == "hourly" and not meaning.values:
        sense.refuse_rising_days(reports, con)
    if meaning.values == "register" and (table.has_negatives or header.layout.shape == "intervals"):
        table.warnings += sense.rollovers(reports, con)
    return rows


def _is_own_layout(table: Table) -> bool:
    """Or one that the settings describe, or the ASIC's."""
    if table.options.columns or table.header.layout.only or not table.header.line:
        return True
    if table.header.parts:
        return False
    try:
        return find_header(table.source, own_layouts("readings"), table.options).line == table.header.line
    except FileRefused:
        return False


def _tell_what_is_left_out(table: Table, rows: int) -> None:
    header, layout = table.header, table.header.layout
    if table.left_out:
        if layout.only:
            why = f"the {layout.only[0]} must be one of {', '.join(layout.only[1])}"
        else:
            labels = (header.labels[position] for position in (*table.meaning.wanted, *table.meaning.unwanted))
            why = f"by {' and '.join(map(quoted, labels))}"
        if not rows and layout.kind != "readings" and table.options.edition > 1:
            raise refusal(f"none of its lines is of a series that is read ({why})", "Check that this is the right file")
        is_news = layout.kind == "readings" and not table.meaning.wanted
        (table.warnings if is_news else table.notes).append(f"{counted(table.left_out, 'line')} left out ({why})")
    if header.ignored and not (layout.decimal_point or layout.only):
        names = ", ".join(map(quoted, header.ignored[:12])) + (", ..." if len(header.ignored) > 12 else "")
        table.warnings.append(f"ignored columns: {len(header.ignored) if layout.source.confidential else names}")
