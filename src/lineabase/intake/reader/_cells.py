"""Finds, in a loaded file, the cell for which a report is badly formed. The stored rows keep no text."""

import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from lineabase.intake.reader._detect import detect
from lineabase.intake.reader._detect.draft import Origin
from lineabase.intake.reader._open import documents
from lineabase.intake.reader._open.containers import Unpacker
from lineabase.intake.reader._open.rows import CELL_BREAK, cells_of
from lineabase.intake.reader._open.xml import read_items
from lineabase.intake.reader._read.lines import MICRO_SCALE
from lineabase.intake.reader._read.table import Table
from lineabase.intake.reader._read.values import parse_numbers
from lineabase.intake.reader.outcome import FileRefused
from lineabase.intake.reader.parts import _is_within
from lineabase.workspace.file_options import ReadOptions
from lineabase.workspace.text import printable

LONGEST_VALUE = 60


@dataclass(frozen=True)
class BadLine:
    number: int
    reason: str
    frontier_id: str | None


@dataclass(frozen=True)
class BadCell:
    column: str | None
    value: str | None


def find_cells(
    path: Path, name: str, member: str | None, options: ReadOptions, lines: Collection[BadLine], scratch: Path
) -> dict[BadLine, BadCell]:
    """No figure rests on these, so there are none for a file that is lost, or that only an earlier release reads."""
    scratch.mkdir(parents=True, exist_ok=True)
    with (
        suppress(FileRefused, FileNotFoundError),
        tempfile.TemporaryDirectory(dir=scratch, prefix=".reading-") as folder,
        closing(documents(Unpacker(Path(folder), options), path, options)) as opened,
    ):
        for document in (document for document in opened if _is_within(member, document.file)):
            if document.file.format == "xml":
                return dict(_in_xml(document.file.path, options, lines))
            for source in (source for source in document.sources() if document.name_of(source) == member):
                table = detect(source, Origin(name, document.file.member, source.member), options).table
                return dict(_in_table(table, lines))
    return {}


def _in_xml(path: Path, options: ReadOptions, lines: Collection[BadLine]) -> Iterator[tuple[BadLine, BadCell]]:
    wanted = {line.number: line for line in lines}
    for item in (item for batch in read_items(path, options) for item in batch if item.line in wanted):
        cells = [(f"value {number}", text) for number, text in enumerate(item.values, start=1)]
        count = BadCell("all", f"{len(cells)} values")
        yield wanted[item.line], _first_bad(cells, ".", wanted[item.line].reason, is_register=False) or count


def _in_table(table: Table, lines: Collection[BadLine]) -> Iterator[tuple[BadLine, BadCell]]:
    numbers, texts = np.array([line.number for line in lines]), dict[int, str]()
    for batch in table.source.read():
        chosen = batch.where(np.isin(batch.numbers, numbers))
        texts.update(zip(chosen.numbers.tolist(), chosen.texts.to_pylist(), strict=True))
        if batch.numbers[-1] >= numbers.max():
            break
    yield from ((line, _in_line(table, line, texts[line.number])) for line in lines if line.number in texts)


def _in_line(table: Table, line: BadLine, text: str) -> BadCell:
    written = cells_of(text, table.separator)
    padded = written + [""] * (table.width - len(written))
    own = [series.position for series in table.series if series.frontier_id in (None, line.frontier_id)]
    cells = [(table.labels.name(position), padded[position]) for position in own if position < len(padded)]
    if line.reason == "value_count":
        extra = [(at, cell) for at, cell in enumerate(written) if at >= table.width and cell]
        if extra:
            return BadCell(f"#{extra[0][0] + 1}, past the last", _shown(extra[0][1]))
    if found := _first_bad(
        cells, table.decimal_mark, line.reason, is_register=len(table.layout.day_columns or ()) == 25
    ):
        return found
    if line.reason == "negative_energy" and len(cells) == 1:
        return BadCell(cells[0][0], f"{_shown(cells[0][1])}, under the reading before it")
    # The fault is in no one cell: another separator throughout, or a day's intervals that do not fit together.
    return BadCell("the whole line", _shown(text.replace(CELL_BREAK, ",")))


def _first_bad(cells: Sequence[tuple[str, str]], mark: str, reason: str, is_register: bool) -> BadCell | None:
    numbers = parse_numbers(pa.array([text for _, text in cells], pa.string()), mark, MICRO_SCALE)
    for at, (column, text) in enumerate(cells):
        if reason == "value_count" and numbers.empty[at]:
            return BadCell(column, "(none)")
        if reason in ("non_numeric", "wrong_separator") and not (numbers.valid[at] or numbers.empty[at]):
            return BadCell(column, _shown(text))
        if reason == "negative_energy" and numbers.valid[at]:
            if not is_register and numbers.values[at] < 0:
                return BadCell(column, _shown(text))
            if is_register and at and numbers.valid[at - 1] and numbers.values[at] < numbers.values[at - 1]:
                return BadCell(column, f"{_shown(text)}, after {_shown(cells[at - 1][1])}")
    return None


def _shown(text: str) -> str:
    return printable(text[:LONGEST_VALUE]) + "…" * (len(text) > LONGEST_VALUE)
