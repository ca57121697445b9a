"""Rows for a spreadsheet: text stays text, and no digit is lost."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import XlsxFileError

from lineabase.reports.output import Row, as_text
from lineabase.workspace import clock
from lineabase.workspace.errors import LineabaseError

# A spreadsheet that opens a CSV runs such a cell, even a quoted one. The pattern is valid in Python and in DuckDB.
FORMULA_START = r"^([\t\r\n]|\s*[=+\-@])"
EXCEL_ROWS = 1_048_576
EXCEL_CHARACTERS = 32_767
EXCEL_DIGITS = 15
EXCEL_FIRST_YEAR = 1901
MEASURED_ROWS = 200
WIDEST_COLUMN = 70


@dataclass(frozen=True)
class _Chart:
    """Bars and a line over some rows of a sheet. Its other numbers are columns; row 0 is the header."""

    title: str
    rows: range
    labels: int
    bars: int
    line: int


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Row]
    charts: Sequence[_Chart] = ()


def inert(value: object) -> object:
    """A CSV cell that no spreadsheet takes for a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(FORMULA_START, value) else value


def write_workbook(path: Path, sheets: Iterable[Sheet], dated: date) -> None:
    """Streams the rows. `dated` stands in for the clock, so that the same rows give the same bytes."""
    try:
        with xlsxwriter.Workbook(str(path), {"constant_memory": True}) as book:
            book.set_properties({"created": datetime(dated.year, dated.month, dated.day), "author": "lineabase"})
            writer = _Writer(book)
            for sheet in sheets:
                writer.write(sheet)
    except XlsxFileError as error:
        raise LineabaseError(f"cannot write the workbook: {error}") from None


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.header_format = book.add_format({"bold": True, "font_color": "white", "bg_color": "#14568c"})
        self.formats: dict[str, Any] = {}

    def write(self, sheet: Sheet) -> None:
        page = self.book.add_worksheet(sheet.name[:31])
        rows = iter(sheet.rows)
        first_rows = list(islice(rows, MEASURED_ROWS))
        for column, name in enumerate(sheet.header):
            longest = max(len(as_text(row[column])) for row in [sheet.header, *first_rows])
            page.set_column(column, column, min(longest + 5, WIDEST_COLUMN))
            page.write_string(0, column, name, self.header_format)
        number = 0
        for number, row in enumerate(chain(first_rows, rows), start=1):
            if number == EXCEL_ROWS:
                raise LineabaseError(f"{sheet.name} has more than the {EXCEL_ROWS - 1:,} rows of an Excel sheet")
            for column, value in enumerate(row):
                if isinstance(value, str) and len(value) > EXCEL_CHARACTERS:
                    raise LineabaseError(
                        f"{sheet.header[column]} in row {number:,} of {sheet.name} is longer than the "
                        f"{EXCEL_CHARACTERS:,} characters of an Excel cell; write .csv or .parquet instead"
                    )
                if value is not None:
                    self._write_cell(page, number, column, value)
        page.freeze_panes(1, 0)
        page.autofilter(0, 0, number, len(sheet.header) - 1)
        for chart in sheet.charts:
            page.insert_chart(chart.rows[0], len(sheet.header) + 1, self._drawn(page.get_name(), chart))

    def _drawn(self, page: str, chart: _Chart) -> Any:
        def series(column: int, **paint: object) -> dict[str, object]:
            labels, values = ([page, chart.rows[0], at, chart.rows[-1], at] for at in (chart.labels, column))
            return {"name": [page, 0, column], "categories": labels, "values": values, **paint}

        bars, line = self.book.add_chart({"type": "column"}), self.book.add_chart({"type": "line"})
        bars.add_series(series(chart.bars, fill={"color": "#14568c"}, gap=25))
        orange = {"color": "#d9730d"}
        line.add_series(series(chart.line, line=orange, marker={"type": "circle", "fill": orange, "border": orange}))
        bars.combine(line)
        bars.set_title({"name": chart.title, "name_font": {"size": 11}})
        bars.set_x_axis({"text_axis": True})
        bars.set_legend({"position": "bottom"})
        return bars

    def _write_cell(self, page: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, datetime) and value.tzinfo:
            # Excel has no time zones.
            value = value.astimezone(clock.BOGOTA).replace(tzinfo=None)
        if isinstance(value, bool):
            page.write_boolean(row, column, value)
        elif isinstance(value, int | Decimal) and len(f"{abs(value)}".replace(".", "").strip("0")) <= EXCEL_DIGITS:
            decimals = len(as_text(value).partition(".")[2])
            page.write_number(row, column, value, self._format("#,##0." + "0" * decimals if decimals else "0"))
        elif isinstance(value, float) and math.isfinite(value):
            page.write_number(row, column, value)
        elif isinstance(value, time) and not value.tzinfo:
            page.write_datetime(row, column, value, self._format("hh:mm:ss"))
        elif isinstance(value, date) and value.year >= EXCEL_FIRST_YEAR:
            pattern = "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
            page.write_datetime(row, column, value, self._format(pattern))
        elif (text := as_text(value)).startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would put this one in the file as XML, unescaped.
            page.write_rich_string(row, column, text[0], text[1], text[2:], self._format("@"))
        else:
            page.write_string(row, column, text, self._format("@"))

    def _format(self, pattern: str) -> Any:
        if pattern not in self.formats:
            self.formats[pattern] = self.book.add_format({"num_format": pattern})
        return self.formats[pattern]
