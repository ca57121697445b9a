"""Workbooks in the binary xls format of Excel 97-2003."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import xlrd

from lineabase.compat.released_reader.grids import Grid, grid_source
from lineabase.compat.released_reader.rows import CELL_BREAK, Source
from lineabase.intake.reader._open.containers import MB, NotData, damaged, is_system_fault, too_large
from lineabase.intake.reader.outcome import FileRefused, Problem
from lineabase.workspace.file_options import ReadOptions

# What a cell takes in memory, apart from its text.
_CELL_BYTES = 16


def xls_sources(path: Path, options: ReadOptions) -> Iterator[Source]:
    room = options.max_workbook_mb * MB
    if path.stat().st_size > room:
        raise too_large("is", options.max_workbook_mb, "max_workbook_mb")
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            room -= sheet.nrows * sheet.ncols * _CELL_BYTES
            room -= sum(len(cell) for row in range(sheet.nrows) for cell in sheet.row_values(row) if type(cell) is str)
            if room < 0:
                raise too_large("unpacks to", options.max_workbook_mb, "max_workbook_mb")
            if sheet.visibility or not sheet.ncols:
                yield Source("hidden sheet" if sheet.ncols else "sheet", lambda: iter(()), sheet.name, CELL_BREAK)
            else:
                yield grid_source("xls sheet", sheet.name, _grid(sheet, book.datemode), options)
            book.unload_sheet(index)
    except FileRefused:
        raise
    except Exception as error:  # On a damaged file, xlrd fails in every way.
        if is_system_fault(error):
            raise
        if re.search("encrypted|Can't find workbook", str(error)):
            cause = "this is a workbook with a password, or another kind of office document"
            raise NotData([Problem(None, None, cause, "Save it as xlsx or CSV, with no password")]) from None
        raise damaged("it cannot be read as an xls workbook") from None


def _grid(sheet: xlrd.sheet.Sheet, datemode: int) -> Grid:
    rows = [sheet.row(row) for row in range(sheet.nrows)]
    merged = [(top, bottom - 1, left) for top, bottom, left, _ in sheet.merged_cells]
    grid = Grid([], [], [], merged, from_1904=bool(datemode))
    for position in range(sheet.ncols):
        cells = [row[position] if position < len(row) else xlrd.empty_cell for row in rows]
        is_number = [cell.ctype == xlrd.XL_CELL_NUMBER for cell in cells]
        grid.texts.append(pa.array([_text(cell, datemode) for cell in cells], pa.string()))
        grid.native.append(np.array(is_number, dtype=np.bool_))
        grid.floats.append(
            pa.array([c.value if n else None for c, n in zip(cells, is_number, strict=True)], pa.float64())
        )
    return grid


def _text(cell: xlrd.sheet.Cell, datemode: int) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return str(cell.value).encode(errors="replace").decode()
        case xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(round(cell.value * 86_400) / 86_400, datemode))
        case xlrd.XL_CELL_BOOLEAN:
            return "true" if cell.value else "false"
        case xlrd.XL_CELL_ERROR:
            return "#ERROR!"
    return ""
