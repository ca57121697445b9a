"""A table of text together with its layout: which lines are data, and what stands in each cell."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.intake.extracts import Column
from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._open.arrays import Mask, map_distinct, mask, matches, trim
from lineabase.intake.reader._open.rows import CELL_BREAK, Cells, Lines, Source, cells_of, join_quoted_breaks, split
from lineabase.intake.reader._read.dates import DateReader, joined_date
from lineabase.intake.reader._read.formats import Format
from lineabase.intake.reader._read.xm import FORMATS
from lineabase.intake.reader.outcome import refusal
from lineabase.workspace.file_options import Layout, zone_named

BOGOTA = ("-05:00", "America/Bogota")
STAMPS = ("interval_start", "interval_end")
DATES = ("date", *STAMPS)
SLOT_COUNTS = (24, 48, 96, 144, 288)


class Labels:
    """A layout names a column by its label, by `Label#2` for the second of that label, or by `#5` for the fifth."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.names, seen = [], Counter[str]()
        for position, label in enumerate(labels):
            seen[label] += 1
            self.names.append(
                f"#{position + 1}" if not label else label if seen[label] == 1 else f"{label}#{seen[label]}"
            )
        self._positions = {name: position for position, name in enumerate(self.names)}

    def find(self, name: str) -> int | None:
        if (exact := self._positions.get(name.strip())) is not None:
            return exact
        if re.fullmatch(r"#[1-9]\d{0,3}", name):
            return int(name[1:]) - 1
        return next((at for at, own in enumerate(self.names) if own[0] != "#" and fold(own) == fold(name)), None)

    def name(self, position: int) -> str:
        return self.names[position] if position < len(self.names) else f"#{position + 1}"


@dataclass(frozen=True)
class Series:
    """A column of readings. Those of one frontier, meter and time are added up."""

    position: int
    frontier_id: str | None = None
    meter: str | None = None
    unit: str | None = None
    # How long after its line's date or time it is.
    minutes: int = 0
    # The column of marks of quality that applies to it alone.
    marks: int | None = None


@dataclass
class Seen:
    """What the reading of a table came across. It changes no figure."""

    left_out: int = 0
    has_24: bool = False
    has_clock_hours: bool = False
    # From UTC, where the times carry one.
    offset: timedelta | None = None
    # Of readings: the lines that have no date and may be words, and the last line of each batch that has one.
    strays: list[tuple[int, str]] = field(default_factory=list)
    last_data_lines: list[int] = field(default_factory=list)
    # Noted where a line is a day, so that a clean file needs no second look.
    has_whole_report: bool = False
    has_negatives: bool = False
    # The settlement version that its rows give, if they all give one.
    version: int | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Table:
    source: Source
    layout: Layout
    seen: Seen = field(default_factory=Seen)

    @cached_property
    def format(self) -> Format:
        if self.layout.format not in FORMATS:
            raise refusal(f"there is no format {self.layout.format!r}", f"Use one of {', '.join(FORMATS)}")
        return FORMATS[self.layout.format]

    @property
    def is_readings(self) -> bool:
        return self.format.kind == "readings"

    @property
    def separator(self) -> str:
        return self.source.separator or self.layout.separator or ","

    @property
    def decimal_mark(self) -> str:
        return self.source.decimal_mark or self.layout.decimal_mark or "."

    @property
    def header_line(self) -> int:
        return 1 if self.layout.header_line is None else self.layout.header_line

    @cached_property
    def header(self) -> list[str]:
        return cells_of(self.source.line(self.header_line), self.separator)

    @cached_property
    def width(self) -> int:
        return self.layout.width or max((at + 1 for at, label in enumerate(self.header) if label), default=0)

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.header)

    def position(self, name: str) -> int:
        if (found := self.labels.find(name)) is None:
            cause = f"a setting names the column {name!r}, which the header lacks"
            raise refusal(cause, "Correct that setting", self.header_line)
        return found

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """By our name for a column, where it is. A date may take three columns, and energy any number."""
        named = (self.layout.columns or {}).items()
        found = {ours: [*map(self.position, [theirs] if isinstance(theirs, str) else theirs)] for ours, theirs in named}
        hourly = (name for column in self.format.source.columns if column.hourly for name in column.names)
        day = () if self.is_readings else self.layout.day_columns or ()
        return found | {name: [self.position(theirs)] for name, theirs in zip(hourly, day, strict=False)}

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: places[-1] for name, places in self.places.items()}

    def columns(self) -> Iterator[tuple[str, Column]]:
        """Those of the format's columns that the file has."""
        for column in self.format.source.columns:
            yield from ((name, column) for name in column.names if name in self.positions)

    @cached_property
    def series(self) -> list[Series]:
        """The figures of readings, from whichever of `series`, `day_columns` and `columns` gives them."""
        layout = self.layout
        if not self.is_readings:
            return []
        if layout.series:
            return [self._series(**each) for each in layout.series]
        if not (day := layout.day_columns):
            return [Series(at, unit=layout.unit) for at in self.places.get("kwh") or self.places.get("reading", [])]
        length = 1440 // (24 if len(day) == 25 else len(day))
        first = length if layout.edge == "end" and len(day) != 25 else 0
        return [Series(self.position(name), unit=layout.unit, minutes=first + n * length) for n, name in enumerate(day)]

    def _series(
        self,
        column: str,
        frontier_id: str | None = None,
        meter: str | None = None,
        unit: str | None = None,
        minutes: int = 0,
        marks: str | None = None,
    ) -> Series:
        own_marks = None if marks is None else self.position(marks)
        return Series(self.position(column), frontier_id, meter, unit or self.layout.unit, minutes, own_marks)

    @property
    def is_a_day_a_line(self) -> bool:
        """Whether a line is a whole report: Bogotá's day of energy, or of a register's 25 readings."""
        layout = self.layout
        if not layout.day_columns or layout.series or layout.add_rows or self.dates("date").zone:
            return False
        return (layout.values == "register") == (len(layout.day_columns) == 25)

    def figures(self) -> list[tuple[str, int]]:
        """The name and position of each column of numbers."""
        if self.is_readings:
            return [(self.labels.name(each.position), each.position) for each in self.series]
        return [(name, self.positions[name]) for name, column in self.columns() if column.type.family == "decimal"]

    def dates(self, name: str) -> DateReader:
        """The reader of that column's dates and times."""
        layout = self.layout
        zone = (layout.time_zones or {}).get(name) or layout.time_zone or BOGOTA[0]
        return DateReader(
            layout.date_order == "month_first",
            bool(layout.serial_dates),
            None if zone in BOGOTA else zone_named(zone),
            layout.date_format,
            datetime(1904, 1, 1) if self.source.from_1904 else datetime(1899, 12, 30),
        )

    def cell(self, name: str, cells: Cells, column: Callable[[int], pa.Array] | None = None) -> pa.Array:
        """That column's texts, or what the layout gives in its place. `column` gives the texts at a position."""
        texts = [(column or cells.column)(position) for position in self.places.get(name, ())]
        if not texts:
            constants = {"frontier_id": self.layout.frontier_id, "date": self.layout.date}
            return pa.repeat(constants.get(name) or "", len(cells.counts))
        if name == "date" and len(texts) > 1:
            return map_distinct(pc.binary_join_element_wise(*texts, "\n"), joined_date, pa.string())
        return texts[0]

    def has(self, cells: Cells, wanted: Mapping[str, Sequence[str]] | None) -> Mask:
        """The lines in which any of those columns has one of its cells, in any letter case."""
        found = np.zeros(len(cells.counts), dtype=np.bool_)
        for name, texts in (wanted or {}).items():
            listed = pc.utf8_lower(trim(pa.array(texts, pa.string())))
            found |= mask(pc.is_in(pc.utf8_lower(trim(cells.column(self.position(name)))), listed))
        return found

    def is_data(self, cells: Cells) -> Mask:
        """Of readings, the lines that have something like a date where their date belongs."""
        anchor = next((self.positions[name] for name in DATES if name in self.positions), None)
        if anchor is None or not self.is_readings:
            return np.ones(len(cells.counts), dtype=np.bool_)
        return matches(cells.column(anchor), r"^\s*\d|^[\pL., ]{3,24}\d\d?\b.*\d\d")

    def read(self) -> Iterator[Lines]:
        """The lines under the header that the layout takes."""
        self.seen.left_out = 0
        data: Iterator[Lines] = map(self._without_headers, self.source.read())
        # A report is one physical line, so that a stray quote spoils no other.
        if not self.is_readings and self.separator != CELL_BREAK:
            data = join_quoted_breaks(data, self.separator, self.layout.max_line_kb * 1024)
        for lines in data:
            if len(lines) and (self.layout.where or self.layout.leave_out or self.format.only):
                keep = self._taken(split(lines.texts, self.separator))
                self.seen.left_out += int((~keep).sum())
                lines = lines.where(keep)
            if len(lines):
                yield lines

    def _without_headers(self, lines: Lines) -> Lines:
        """Joined files repeat their header."""
        keep = lines.numbers > self.header_line
        for number in filter(None, (self.header_line, self.layout.units_line)):
            keep &= ~mask(pc.equal(lines.texts, self.source.line(number)))
        return lines.where(keep)

    def _taken(self, cells: Cells) -> Mask:
        keep = ~self.has(cells, self.layout.leave_out)
        for name, texts in (self.layout.where or {}).items():
            keep &= self.has(cells, {name: texts})
        # A line that is no row, such as a second header, or that has no code, stays to be seen for what it is.
        keep |= ~self.is_data(cells) if self.is_readings else cells.counts < self.width
        if self.format.only:
            name, codes = self.format.only
            wanted = {"", *map(fold, codes)}
            keep &= mask(map_distinct(self.cell(name, cells), lambda code: fold(code) in wanted, pa.bool_()))
        return keep
