"""Finds a table's layout, or asks. Each decision has its own module; this one gives their order.

A setting goes before what the file says. Within the file the nearest statement rules: a cell, a label, the titles,
the sheet's name, the file's name, a folder.
"""

from collections.abc import Callable
from dataclasses import replace

from duckdb import DuckDBPyConnection

from lineabase.intake.reader._detect import (
    channels,
    dialect,
    kinds,
    marks,
    reading_columns,
    record_columns,
    record_meaning,
    registers,
    time_columns,
    timeline,
    units,
)
from lineabase.intake.reader._detect.draft import Draft, Origin
from lineabase.intake.reader._detect.header import Head, find_readings_header, head_of
from lineabase.intake.reader._open.rows import Source
from lineabase.intake.reader._read.formats import OWN, STAMPED_MARKET_HOURS, Format
from lineabase.intake.reader.outcome import FileRefused
from lineabase.workspace.file_options import Layout

# The settings that name columns or cells are written again, once those have been found.
_REWRITTEN = ("columns", "series", "day_columns", "where", "leave_out", "measured", "estimated", "backup", "add_rows")
_OF_ANY_TABLE = (channels.decide_rows, units.decide_units, time_columns.decide_zones)
_OF_READINGS = (registers.decide_values, marks.decide_meter, marks.decide_quality, marks.decide_multiplier)


def detect(source: Source, origin: Origin, given: Layout) -> Draft:
    """What the labels and the cells of text show."""
    if is_whole(given):
        draft = Draft(source, origin, given, given)
        draft.labels = draft.table.header
        return draft
    blank = replace(given, **dict.fromkeys((*_REWRITTEN, "ignore")))  # type: ignore[arg-type]
    draft = Draft(source, origin, given, replace(blank, encoding=source.encoding))
    head = head_of(source)
    formats = kinds.formats_for(origin, head, given)
    if formats == (OWN["readings"],) or _is_taken_for_readings(draft, head, formats):
        find_readings_header(draft, head)
        reading_columns.place_columns(draft)
    else:
        record_columns.place_columns(draft, head, formats)
    steps: tuple[Callable[[Draft], None], ...] = (
        *_OF_ANY_TABLE,
        *(_OF_READINGS if draft.table.is_readings else (record_meaning.refuse_what_cannot_be_obeyed,)),
        dialect.decide_dialect,
    )
    for step in steps:
        step(draft)
    return draft


def _is_taken_for_readings(draft: Draft, head: Head, formats: tuple[Format, ...]) -> bool:
    """By a command that needs no workspace, where neither the names nor the header give a kind."""
    if draft.given.default_kind != "readings" or kinds.kind_by_name(draft.origin.path):
        return False
    try:
        header = record_columns.find_header(draft, head, formats)
    except FileRefused:
        return not formats or formats[0] is not OWN[formats[0].kind]
    # A meter's export may have just the labels of the market's demand.
    return header.form is STAMPED_MARKET_HOURS and "spot_price_cop_kwh" not in header.positions


def detect_in_figures(draft: Draft, typed: str | None, con: DuckDBPyConnection) -> None:
    """What only the typed lines show. It changes nothing about how a cell is typed."""
    if is_whole(draft.given):
        return
    if not draft.table.is_readings:
        record_meaning.decide_times(draft, str(typed), con)
        return
    channels.ask_about_splits(draft, con)
    if typed:
        timeline.decide_timeline(draft, typed, con)


def is_whole(layout: Layout) -> bool:
    """A layout that gives its format and its header's line leaves nothing to detect."""
    return layout.format is not None and layout.header_line is not None
