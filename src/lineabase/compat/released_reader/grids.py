"""Workbooks and Parquet files, turned into lines so that they meet the same checks as text."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import fastexcel
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lineabase.compat.released_reader.arrays import (
    Integers,
    Mask,
    contains,
    integers,
    mask,
    matches,
    replace_where,
    trim,
)
from lineabase.compat.released_reader.numbers import AMBIGUOUS, number_pattern
from lineabase.compat.released_reader.rows import BATCH_LINES, CELL_BREAK, Lines, Source, batches
from lineabase.compat.released_reader.slips import tidied
from lineabase.compat.released_reader.text import long_line
from lineabase.compat.released_reader.workbook_xml import WorkbookFacts, column_number, workbook_facts
from lineabase.intake.reader._open.containers import CORRUPT, MB, damaged, is_system_fault, too_large
from lineabase.intake.reader.outcome import either, question, refusal, setting
from lineabase.workspace.file_options import ReadOptions

# A sheet is held as a full rectangle, however few of its cells are filled.
MAX_SHEET_CELLS = 20_000_000
_UNREADABLE = (pa.ArrowException, OSError, ValueError)
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_UNCALCULATED = re.compile(rb"<c (?![^>]*t=\"str\")[^>]*><f\b(?:[^>]*/>|[^<]*</f>)(?:<v ?/>|<v></v>)?</c>")


@dataclass
class Grid:
    """A sheet by column: each cell's text, whether it is a number instead, and that number."""

    texts: list[pa.Array]
    native: list[Mask]
    floats: list[pa.Array]
    # Each merged range's first and last row and its first column, from 0.
    merged: list[tuple[int, int, int]]
    from_1904: bool


def sheet_sources(path: Path, options: ReadOptions) -> Iterator[Source]:
    try:
        _inspect(path, options)
        facts = workbook_facts(path, options.sheet) if options.edition > 1 else WorkbookFacts()
        workbook = fastexcel.read_excel(path.read_bytes())
        for name in workbook.sheet_names:
            yield _sheet_source(workbook, name, facts, options)
    except (fastexcel.FastExcelError, KeyError, *CORRUPT) as error:
        raise _unless_system_fault(error, "a workbook") from None


def _inspect(path: Path, options: ReadOptions) -> None:
    """Refuses what would exhaust memory, and formulas with no result, which would read as empty cells."""
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > options.max_workbook_mb * MB:
            raise too_large("unpacks to", options.max_workbook_mb, "max_workbook_mb")
        shared = archive.read("xl/sharedStrings.xml") if "xl/sharedStrings.xml" in archive.namelist() else b""
        lengths = [len(text) for text in re.split(rb"<(?:\w+:)?si\b", shared)[1:]]
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            xml = archive.read(name)
            if b"<f" in xml and (formula := _UNCALCULATED.search(xml)):
                cell = _FILLED_CELL.match(formula[0])
                raise refusal(
                    "a formula has never been calculated",
                    "Open the workbook in a spreadsheet and save it, or paste its values",
                    *((int(cell[2]), cell[1].decode()) if cell else ()),
                )
            if _text_size(xml, lengths) > options.max_workbook_mb * MB:
                raise too_large("unpacks to", options.max_workbook_mb, "max_workbook_mb")
            rows = max((int(row) for row in re.findall(rb'row [^>]*?\br="(\d+)"', xml)), default=0)
            if rows * 16_384 > MAX_SHEET_CELLS and _area(xml) > MAX_SHEET_CELLS:
                raise refusal(
                    f"a sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells",
                    "Delete stray cells far from the table, or save it as CSV",
                )


def _text_size(xml: bytes, lengths: list[int]) -> int:
    """A workbook stores each text once, but it takes memory for every cell that shows it."""
    indices = (int(found[1]) for found in re.finditer(rb't="s"[^>]*><(?:\w+:)?v>(\d{1,9})<', xml))
    return sum(lengths[index] for index in indices if index < len(lengths))


def _area(xml: bytes) -> int:
    letters, row = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        row = max(row, int(cell[2]))
    return row * max(map(column_number, letters), default=0)


def _sheet_source(workbook: fastexcel.ExcelReader, name: str, facts: WorkbookFacts, options: ReadOptions) -> Source:
    load = partial(workbook.load_sheet, name, header_row=None, skip_rows=0)
    sheet = load(dtypes="string")
    if sheet.visible != "visible" or not sheet.height:
        return Source("hidden sheet" if sheet.height else "sheet", lambda: iter(()), name, CELL_BREAK)
    shown, errors = sheet.to_arrow_with_errors()
    texts = [column.fill_null("") for column in shown.columns]
    # fastexcel prints only 9 decimals, so numbers are read again as floats. Read as booleans, text is null.
    floats = load(dtypes="float").to_arrow().columns
    native = [
        mask(flags.is_valid()) & ~matches(text, "^(true|false)$")
        for flags, text in zip(load(dtypes="boolean").to_arrow().columns, texts, strict=True)
    ]
    failed: dict[int, list[int]] = {}
    for error in errors.errors if errors else ():
        failed.setdefault(error.offset_position[1], []).append(error.offset_position[0])
    for index, rows in failed.items():
        texts[index] = pc.if_else(pa.array(np.isin(np.arange(len(shown)), rows)), "#ERROR!", texts[index])
    grid = Grid(texts, native, floats, facts.merged.get(name, []), facts.from_1904)
    return grid_source("xlsx sheet", name, grid, options)


def grid_source(description: str, name: str, grid: Grid, options: ReadOptions) -> Source:
    typed_in = [text.filter(~is_native) for text, is_native in zip(grid.texts, grid.native, strict=True)]
    mark = options.decimal_mark or _mark_of_text(pa.concat_arrays(typed_in))
    texts = [
        replace_where(text, is_native, _float_texts(floats.filter(is_native), mark))
        for text, is_native, floats in zip(grid.texts, grid.native, grid.floats, strict=True)
    ]
    merged = _fill_merged(texts, grid.merged, options)
    lines = _join(texts)
    if options.edition > 1:
        # A cell that holds a time alone comes as a time of the calendar's first day, and 24:00 as its second day.
        lines = pc.replace_substring_regex(lines, r"\b(?:1899-12-3[01]|1904-01-01) (\d\d:)", r"\1")
        lines = tidied(pc.replace_substring_regex(lines, r"\b(?:1900-01-01|1904-01-02) 00:00:00", "24:00:00"))
    return Source(
        description, lambda: batches(1, lines), name, CELL_BREAK, mark, from_1904=grid.from_1904, merged=merged
    )


def _fill_merged(texts: list[pa.Array], ranges: list[tuple[int, int, int]], options: ReadOptions) -> dict[int, int]:
    """Gives each row of a merged range its value. Returns the last row that was so filled in each column."""
    sources: dict[int, Integers] = {}
    last_rows: dict[int, int] = {}
    room = options.max_workbook_mb * MB
    for top, bottom, position in ranges:
        if 0 <= position < len(texts) and top < (bottom := min(bottom, len(texts[position]) - 1)):
            if not (text := texts[position][top].as_py()):
                continue
            if (room := room - (bottom - top) * (len(text) + 8)) < 0:
                raise too_large("unpacks to", options.max_workbook_mb, "max_workbook_mb")
            if position not in sources:
                sources[position] = np.arange(len(texts[position]))
            sources[position][top : bottom + 1] = top
            last_rows[position] = max(last_rows.get(position, 0), bottom + 1)
    for position, rows in sources.items():
        texts[position] = texts[position].take(rows)
    return last_rows


def _mark_of_text(cells: pa.Array) -> str:
    """The decimal mark of the numbers that a sheet holds as text."""
    in_pesos = matches(cells, r"(?:\$|COP) *\d").any()
    cells = pc.ascii_ltrim(pc.replace_substring(trim(cells), "COP", ""), "$ ")
    with_point, with_comma = matches(cells, number_pattern(".")), matches(cells, number_pattern(","))
    points, commas = (with_point & ~with_comma).sum(), (with_comma & ~with_point).sum()
    if points == commas and matches(cells, AMBIGUOUS).any():
        raise question(
            "the sheet holds numbers as text, and their mark may be for decimals or for thousands",
            "Convert them to numbers, or " + setting('decimal_mark = "." or ","'),
            *either("decimal_mark", *(",." if matches(cells, r"^[-+]?\d+,\d{3}$").any() or in_pesos else ".,")),
        )
    return "," if commas > points else "."


def _float_texts(numbers: pa.Array, mark: str) -> pa.Array:
    """The shortest digits that give each float back, which are the ones that were typed."""
    texts = numbers.cast(pa.string())
    if pa.types.is_floating(numbers.type):
        # A long id is a float to a spreadsheet, and must not come out as 1e+10.
        whole = contains(texts, "e") & mask(
            pc.and_(pc.equal(numbers, pc.floor(numbers)), pc.less(pc.abs(numbers), 2.0**53))
        )
        texts = replace_where(texts, whole, numbers.filter(whole).cast(pa.int64()).cast(pa.string()))
    return pc.replace_substring(texts, ".", ",") if mark == "," else texts


def _join(columns: list[pa.Array]) -> pa.Array:
    cells = [pc.replace_substring(column.fill_null(""), CELL_BREAK, " ") for column in columns]
    return pc.binary_join_element_wise(*cells, CELL_BREAK)


def parquet_source(path: Path, options: ReadOptions) -> Source:
    """Its column names are line 1, and its first row line 2, as in a CSV."""
    try:
        with pq.ParquetFile(path) as file:
            metadata, schema = file.metadata, file.schema_arrow
    except _UNREADABLE as error:
        raise _unless_system_fault(error, "Parquet") from None
    size = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    if max(size, metadata.num_rows * metadata.num_columns * 4) > options.max_unpacked_mb * MB:
        raise too_large("unpacks to", options.max_unpacked_mb, "max_unpacked_mb")
    has_numbers = any(pa.types.is_floating(t) or pa.types.is_decimal(t) for t in schema.types)
    mark = options.decimal_mark or ("." if has_numbers else None)
    texts = [field.name for field in schema if field.type in (pa.string(), pa.large_string(), pa.binary())]

    def read() -> Iterator[Lines]:
        number, header = 2, pa.array([CELL_BREAK.join(schema.names)])
        try:
            with pq.ParquetFile(path, read_dictionary=texts) as file:
                for batch in file.iter_batches(BATCH_LINES):
                    batch.validate(full=True)
                    _check_lengths(batch, number, options)
                    lines = _join([_cell_texts(column, mark or ".") for column in batch.columns])
                    # The header comes with the first rows, which show what its columns hold.
                    lines = pa.concat_arrays([header, lines])
                    yield from batches(number - len(header), tidied(lines) if options.edition > 1 else lines)
                    number, header = number + len(batch), header[:0]
                yield from batches(1, header)
        except _UNREADABLE as error:
            raise _unless_system_fault(error, "Parquet") from None

    return Source("Parquet", read, None, CELL_BREAK, mark)


def _check_lengths(batch: pa.RecordBatch, number: int, options: ReadOptions) -> None:
    """Measures the rows while their texts are still stored once each."""
    lengths = np.zeros(len(batch), dtype=np.int64)
    for column in batch.columns:
        if pa.types.is_dictionary(column.type) and column.type.value_type in (pa.string(), pa.binary()):
            lengths += integers(pc.binary_length(column.dictionary).take(column.indices).fill_null(0))
    if (too_long := lengths > options.max_line_kb * 1024).any():
        raise long_line(number + int(too_long.argmax()), options)


def _unless_system_fault(error: Exception, what: str) -> Exception:
    # The library's own message may quote a cell, so it is not passed on.
    return error if is_system_fault(error) else damaged(f"it cannot be read as {what}")


def _cell_texts(column: pa.Array, mark: str) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return _float_texts(column, mark)
    try:
        if pa.types.is_list(column.type) or pa.types.is_large_list(column.type):
            return pc.binary_join(column.cast(pa.list_(pa.string())), " ")
        return column.cast(pa.string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return pc.if_else(column.is_valid(), "#ERROR!", "")
