"""Rows of an extract that are no rows, and figures that make no sense."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader._extracts.model import Rule
from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.arrays import contains, is_empty, mask, matches, trim
from lineabase.compat.released_reader.headers import cells_of, spellings
from lineabase.compat.released_reader.rows import CELL_BREAK, Cells, Lines
from lineabase.compat.released_reader.slips import changed_ids
from lineabase.compat.released_reader.table import Table
from lineabase.intake.reader.outcome import MAX_PROBLEMS, Problem, either, question

_FOOTER = (
    r"(?i)^(?:\*|[-=_]{3}|\(?\d+ +(?:rows?|filas?|registros?|records?)|(?:gran |grand |sub)?total(?:es)?(?: +\S|:)"
    r"|(?:fuente|source|notas?|notes?|fecha|date) *:|(?:generad|elaborad|impres|exportad)[oa]\b"
    r"|(?:generated|printed|exported)\b|(?:p[aá]gina|page) +\d|(?:fin|end) +(?:del?|of) )"
)
LOSS_FACTOR_IS_NEAR_1 = Rule(
    "loss_factor NOT BETWEEN 0.5 AND 2",
    "loss_factor",
    "the loss factor is far from 1",
    "Give the factor, not the share that is lost: losses of 4.5% are 1.045",
)
# Colombia's largest plant has 2,400 MW.
_MAX_PLANT_MW = 5000


def slips_among(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    yield from _second_headers(table, lines, cells)
    yield from _footers(table, lines, cells)
    yield from _split_numbers(table, lines, cells)
    yield from _swallowed_rows(table, lines)
    for name, column in table.header.columns():
        if column.type.family in ("id", "ids"):
            yield from changed_ids(trim(cells.column(table.header.positions[name])), lines.numbers, name)


def _second_headers(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    header = table.header
    labels = {fold(label) for label in header.labels if re.search(r"[^\W\d]", label)}
    labels |= {name for column in header.layout.source.columns for name in spellings(column)}
    first = cells.column(min(header.positions.values()))
    wordy = np.flatnonzero(~matches(first, r"\d"))
    suspects = [text for text in pc.unique(first.take(wordy)).to_pylist() if fold(text) in labels]
    for row in (row for text in suspects for row in np.flatnonzero(mask(pc.equal(first, text)))[:MAX_PROBLEMS]):
        filled = [fold(cell) for cell in cells_of(lines.texts[row].as_py(), header.separator) if cell]
        if sum(cell in labels for cell in filled) * 2 > len(filled):
            cause = f"this is a second header, unlike that of line {header.line}"
            yield Problem(int(lines.numbers[row]), None, cause, "Split the file there, or remove the line")


def _footers(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    """Where every column but the first may be empty, nothing else would stop one."""
    header = table.header
    if sum(not column.may_be_empty for _, column in header.columns()) > 1:
        return
    first = trim(cells.column(min(header.positions.values())))
    is_footer = matches(first, _FOOTER)
    is_sentence = matches(first, r"\S+ +\S+ +\S")
    alone = is_empty(
        pc.replace_substring_regex(lines.texts, f"^[^{re.escape(header.separator)}]*|[\\s,;|{CELL_BREAK}]", "")
    )
    is_footer |= alone & matches(first, r"^\pL[\pL ]*: ")
    if len(lines) > 1 and is_sentence[-1] and alone[-1] and not contains(first, " ")[:-1].any():
        is_footer[-1] = True
    for row in np.flatnonzero(is_footer & ~matches(first, r"(?i)^(gran |grand |sub)?total(es| general)?:?$"))[
        :MAX_PROBLEMS
    ]:
        yield Problem(int(lines.numbers[row]), None, "this is a footer, and no row", "Remove it")


def _split_numbers(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    """12,500 with no quotes is two cells, and an empty last cell then looks like padding."""
    header = table.header
    longer = (cells.counts > header.padded_width) & (cells.filled_past(header.width) == 0)
    last_is_needed = any(
        header.positions[name] == header.width - 1 and not c.may_be_empty for name, c in header.columns()
    )
    if header.separator != "," or last_is_needed or not longer.any():
        return
    could_be = np.zeros(len(lines), dtype=np.bool_)
    for _, position in header.figures():
        could_be |= matches(cells.column(position), r"^[\s$]*\d+$") & matches(cells.column(position + 1), r"^\d[\d.]*$")
    # Lines that all end in a comma are a habit, if one of them cannot hold a split number.
    if longer.all() and len(set(cells.counts.tolist())) == 1 and not could_be.all():
        return
    for row in np.flatnonzero(longer & could_be)[:MAX_PROBLEMS]:
        cause = f"the row has {cells.counts[row]} cells and the header has {header.padded_width}"
        remedy = "Write numbers with no thousands mark or in quotes, and end no line with a spare comma"
        yield Problem(int(lines.numbers[row]), None, cause, remedy)


def _swallowed_rows(table: Table, lines: Lines) -> Iterator[Problem]:
    """Two stray quotes make one cell of all that is between them."""
    header = table.header
    if header.separator == CELL_BREAK:
        return
    for row in np.flatnonzero(contains(lines.texts, "\n"))[:MAX_PROBLEMS]:
        line, parts = int(lines.numbers[row]), lines.texts[row].as_py().split("\n")
        if all(part.count(header.separator) >= header.width - 1 for part in parts):
            cause = "a quote opens a cell here and closes on a later line, which looks like a row of its own"
            if header.width > 2:
                yield Problem(line, None, cause, "Remove the stray quotes, or the line break inside the cell")
            else:
                table.warnings.append(f"line {line}: {cause}")


def refuse_kilowatts(table: Table, rows: str, con: DuckDBPyConnection) -> None:
    """XM gives availability in kW, under labels that do not say so."""
    position = table.header.positions.get("mw_01")
    if position is not None and position not in table.meaning.units:
        query = f"SELECT min(_line) FROM {rows} WHERE greatest(*COLUMNS('^mw_')) > {_MAX_PLANT_MW}"
        if line := con.execute(query).fetchall()[0][0]:
            cause = f"a plant has over {_MAX_PLANT_MW:,} MW, and nothing gives the unit"
            raise question(cause, "Say which it is", *either("unit", "kW", "MW"), line=line)
