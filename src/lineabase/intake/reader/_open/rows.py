"""Batches of lines, and their splitting into cells. Every kind of file is brought to this form."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.intake.reader._open.arrays import PADDING, Integers, Mask, contains, integers, matches, replace_where
from lineabase.intake.reader.outcome import refusal

BATCH_LINES = 16_384
# Joins the cells of a sheet or of a Parquet row, which then need no quotes.
CELL_BREAK = "\x1f"
GROUP_SPACES = " '\u00a0\u202f\u2009\u2019"
# `1.234` and `1,234`: three decimals in one dialect, thousands in the other.
AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def number_pattern(mark: str) -> str:
    point, group = re.escape(mark), "," if mark == "." else r"\."
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?:[{GROUP_SPACES}]\d{{3}})+)"
    return rf"^[-+]?(?:(?:\d+(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d{{1,3}})?|{grouped}(?:{point}\d*)?)$"


@dataclass(frozen=True)
class Lines:
    numbers: Integers
    texts: pa.Array

    def __len__(self) -> int:
        return len(self.numbers)

    def where(self, keep: Mask) -> "Lines":
        # Dropping only the header copies nothing.
        if keep[(first := len(keep) - int(keep.sum())) :].all():
            return Lines(self.numbers[first:], self.texts.slice(first))
        return Lines(self.numbers[keep], self.texts.filter(keep))


NO_LINES = Lines(np.zeros(0, dtype=np.int64), pa.array([], pa.string()))


@dataclass
class Source:
    """One table's lines, which can be read more than once."""

    description: str
    read: Callable[[], Iterator[Lines]]
    member: str | None = None
    # Set where the format leaves no doubt.
    separator: str | None = None
    decimal_mark: str | None = None
    # Of a sheet: whether its serials count from 1904, and a row at which each column was filled in from a merged cell.
    from_1904: bool = False
    merged: dict[int, int] = field(default_factory=dict)
    encoding: str | None = None

    @cached_property
    def first_lines(self) -> Lines:
        return next(self.read(), NO_LINES)

    def line(self, number: int | None) -> str:
        """The text of one of the first lines; empty if there is none of that number."""
        found = np.flatnonzero(self.first_lines.numbers == number)
        return str(self.first_lines.texts[found[0]].as_py()) if len(found) else ""


def batches(first_number: int, texts: pa.Array) -> Iterator[Lines]:
    """Numbers the lines, and leaves out those with nothing but separators."""
    filled = matches(texts, r'[^\s,;|"`\x00\x1a\x1f\x{a0}\x{200b}\x{feff}]')
    lines = Lines(np.arange(first_number, first_number + len(texts)), texts).where(filled)
    for start in range(0, len(lines), BATCH_LINES):
        yield Lines(lines.numbers[start : start + BATCH_LINES], lines.texts.slice(start, BATCH_LINES))


class Cells:
    """The cells of some lines. A position that a line does not have reads as empty."""

    def __init__(self, lists: pa.Array) -> None:
        offsets = integers(lists.offsets)
        self.starts, self.counts = offsets[:-1], np.diff(offsets)
        self._flat = lists.values

    def column(self, position: int | Integers) -> pa.Array:
        return self._take(self.starts + position, (position < 0) | (position >= self.counts))

    def block(self, positions: Iterable[int]) -> pa.Array:
        """Those columns' cells, line after line."""
        wanted = np.fromiter(positions, dtype=np.int64)
        return self._take((self.starts[:, None] + wanted).ravel(), (wanted >= self.counts[:, None]).ravel())

    def fit(self, width: int) -> Mask:
        """The lines that have just that many cells, apart from empty padding."""
        return np.asarray((self.counts >= width) & (self.filled_past(width) == 0))

    def _take(self, indices: Integers, absent: Mask) -> pa.Array:
        return (
            self._flat.take(pa.array(indices, mask=absent)).fill_null("") if absent.any() else self._flat.take(indices)
        )

    def filled_past(self, width: int) -> Integers:
        """How far each line goes beyond `width` cells, not counting empty padding."""
        extra = np.maximum(self.counts - width, 0)
        lines = np.repeat(np.arange(len(extra)), extra)
        steps = np.arange(len(lines)) - np.repeat(np.cumsum(extra) - extra, extra)
        filled = matches(self._flat.take(self.starts[lines] + width + steps), r"[^\s\x00\x1a\x{a0}]")
        reach = np.zeros(len(extra), dtype=np.int64)
        np.maximum.at(reach, lines[filled], steps[filled] + 1)
        return reach


def cells_of(text: str, separator: str) -> list[str]:
    """One line's cells, trimmed."""
    cells = text.split(separator)
    if separator != CELL_BREAK and '"' in text:
        with suppress(csv.Error):
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    return [cell.strip(PADDING) for cell in cells]


def split(texts: pa.Array, separator: str) -> Cells:
    return Cells(split_lists(texts, separator))


def split_lists(texts: pa.Array, separator: str) -> pa.Array:
    """Splits as CSV does. A quote that does not wrap a whole cell is an ordinary character."""
    if separator == CELL_BREAK or not (has_quotes := contains(texts, '"')).any():
        return pc.split_pattern(texts, separator)
    mark = re.escape(separator)
    simple_cell = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
    hard = has_quotes & ~matches(texts, f"^{simple_cell}(?:{mark}{simple_cell})*$")
    unquoted = pc.replace_substring(texts, '"', "")
    if not hard.any():
        return pc.split_pattern(unquoted, separator)
    ended = pc.binary_join_element_wise(texts.filter(hard), "", separator)
    cell = f'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}'
    marked = pc.utf8_slice_codeunits(pc.replace_substring_regex(ended, cell, rf"\1\2{CELL_BREAK}"), 0, -1)
    every = pc.replace_substring(unquoted, separator, CELL_BREAK)
    return pc.split_pattern(replace_where(every, hard, pc.replace_substring(marked, '""', '"')), CELL_BREAK)


def join_quoted_breaks(source: Iterable[Lines], separator: str, max_length: int) -> Iterator[Lines]:
    """Joins the lines of a cell that has a line break between its quotes. A row keeps its first line's number."""
    mark = re.escape(separator)
    left_open = f'^(?:(?: *"(?:[^"]|"")*" *| *(?:[^" {mark}][^{mark}]*)?){mark})* *"(?:[^"]|"")*$'
    is_open = re.compile(left_open).match
    start, pending = 0, ""
    for lines in source:
        if not pending and not (contains(lines.texts, '"').any() and matches(lines.texts, left_open).any()):
            yield lines
            continue
        numbers, texts = [], []
        for number, text in zip(lines.numbers.tolist(), lines.texts.to_pylist(), strict=True):
            still_open = is_open(f'"{text}' if pending else text)
            start, pending = (start, f"{pending}\n{text}") if pending else (number, text)
            if not still_open:
                numbers.append(start)
                texts.append(pending)
                pending = ""
            elif len(pending) > max_length:
                break
        if len(pending) > max_length:
            break
        if numbers:
            yield Lines(np.array(numbers, dtype=np.int64), pa.array(texts))
    if pending:
        raise refusal("a quote opens a cell and is never closed", "Close the quote, or remove it", start)
