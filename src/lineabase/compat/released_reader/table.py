"""A source together with its header: the lines of data, and the dialect in which they are written."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.arrays import PADDING, Mask, contains, map_distinct, mask, matches, trim
from lineabase.compat.released_reader.dates import SERIAL, SLASHED, DateReader
from lineabase.compat.released_reader.headers import Header
from lineabase.compat.released_reader.meaning import Meaning
from lineabase.compat.released_reader.numbers import AMBIGUOUS, number_pattern
from lineabase.compat.released_reader.rows import CELL_BREAK, Cells, Lines, Source, join_quoted_breaks, split
from lineabase.intake.reader.outcome import either, question, quoted, refusal, setting
from lineabase.workspace.file_options import SEPARATORS, ReadOptions

_SAMPLE_LINES = 250
# One mistyped cell must not change how all the others are read: proof has to be at least 1 in this many.
_PROOF_RATIO = 20
_DATES = ("date", "interval_start", "interval_end")


@dataclass
class Table:
    source: Source
    header: Header
    options: ReadOptions
    day: date | None = None
    # Lines that the layout does not read, such as other codes of an ASIC file.
    left_out: int = 0
    # What the readers found on the way, for the part's dialect and warnings.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    meaning: Meaning = field(default_factory=Meaning)
    # The settlement version that its rows give, if they all give one.
    version: int | None = None
    # Of its times: whether any carries an offset, and whether any is 24:00.
    has_offsets: bool = False
    has_24: bool = False
    # Of readings: the lines that have no date and may be words, and the last line of each batch that has one.
    strays: list[tuple[int, str]] = field(default_factory=list)
    last_data_lines: list[int] = field(default_factory=list)
    # Noted where a line is a day, so that a clean file needs no second look.
    has_whole_report: bool = False
    has_negatives: bool = False

    def is_data(self, cells: Cells) -> Mask:
        """Of readings, the lines that have something like a date where their date belongs."""
        positions = self.header.positions
        anchor = next((positions[name] for name in _DATES if name in positions), None)
        if anchor is None or not self.header.series:
            return np.ones(len(cells.counts), dtype=np.bool_)
        return matches(cells.column(anchor), r"^\s*\d|^[\pL., ]{3,24}\d\d?\b.*\d\d")

    def cell(self, name: str, cells: Cells, column: Callable[[int], pa.Array] | None = None) -> pa.Array:
        """That column's texts, wherever the header has them. `column` gives those at a position."""
        header, column = self.header, column or cells.column
        if name in header.constants:
            return pa.repeat(header.constants[name], len(cells.counts))
        return header.composed[name](column) if name in header.composed else column(header.positions.get(name, -1))

    def dialect_of(self, name: str, dialect: "Dialect") -> "Dialect":
        zone = self.meaning.zones.get(name)
        return replace(dialect, dates=replace(dialect.dates, zone=zone)) if zone else dialect

    def read(self) -> Iterator[Lines]:
        header, self.left_out = self.header, 0
        # Joined files repeat their header.
        data = (
            lines.where((lines.numbers > header.line) & ~mask(pc.equal(lines.texts, header.text)))
            for lines in self.source.read()
        )
        # A report is one physical line, so that a stray quote spoils no other.
        joins = header.layout.shape == "records" and header.separator != CELL_BREAK
        for lines in join_quoted_breaks(data, header.separator, self.options.max_line_kb * 1024) if joins else data:
            if header.units_text:
                lines = lines.where(~mask(pc.equal(lines.texts, header.units_text)))
            if len(lines) and (self.meaning.wanted or self.meaning.unwanted):
                cells = split(lines.texts, header.separator)
                # A line that is no row, such as a second header, stays to be seen for what it is.
                keep = (
                    self.meaning.kept(cells)
                    | ~self.is_data(cells)
                    | (cells.counts < header.width) & (not header.series)
                )
                self.left_out += int((~keep).sum())
                lines = lines.where(keep)
            if len(lines) and header.layout.only:
                lines = self._wanted(lines, *header.layout.only)
            if len(lines):
                yield lines

    def _wanted(self, lines: Lines, column: str, values: tuple[str, ...]) -> Lines:
        codes = split(lines.texts, self.header.separator).column(self.header.positions[column])
        # A line with no code is kept, to be reported as the fault that it is.
        wanted = {"", *map(fold, values)}
        keep = mask(map_distinct(codes, lambda code: fold(code) in wanted, pa.bool_()))
        self.left_out += int((~keep).sum())
        return lines.where(keep)


@dataclass(frozen=True)
class Dialect:
    decimal_mark: str
    dates: DateReader
    description: str


@dataclass
class _Evidence:
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, tuple[int, str, str]] = field(default_factory=dict)
    complete: bool = True
    # The operating days that could be in either order, as their first number, their second and their year.
    either_order: set[tuple[int, int, int]] = field(default_factory=set)

    def add(self, what: str, count: int, line: int, column: str, cell: str) -> None:
        self.counts[what] += count
        self.examples.setdefault(what, (line, column, cell))


def decide_dialect(table: Table) -> Dialect:
    """One decimal mark and one date order for the whole table, by what most of its cells prove."""
    evidence = _survey(table, sample=True)
    if not evidence.complete and _needs_every_line(table, evidence.counts):
        evidence = _survey(table, sample=False)
    counts = evidence.counts
    mark = _decimal_mark(table, evidence)
    month_first = _is_month_first(table, evidence)
    serials = bool(counts["serial column"]) or table.header.separator == CELL_BREAK
    header = table.header
    facts = [
        table.source.description,
        header.separator in SEPARATORS and f"split by {SEPARATORS[header.separator]}s",
        f"header on line {header.line}" if header.line else "no header",
        "decimal comma" if mark == "," else "decimal point",
        counts["slashed"] and f"{'month' if month_first else 'day'}-first dates",
        counts["serial column"] and "dates as spreadsheet serials",
        f"{len(header.series)} values a line"
        if header.layout.shape == "hourly" and len(header.series) > 24
        else header.layout.title,
        table.day and f"for {table.day}",
    ]
    if month_first and not _given_order(table):
        table.warnings.append("its dates were read month-first, since some cannot be day-first")
    dates = DateReader(month_first, serials, table.options.edition > 1, format=table.options.date_format)
    if table.source.from_1904:
        dates = replace(dates, serial_zero=datetime(1904, 1, 1))
    return Dialect(mark, dates, ", ".join(fact for fact in facts if fact))


def _given_order(table: Table) -> str | None:
    if form := table.options.date_format:
        return "month_first" if 0 <= form.find("%m") < form.find("%d") else "day_first"
    return table.options.date_order or table.meaning.date_order


def _needs_every_line(table: Table, counts: Counter[str]) -> bool:
    if counts["slashed"] and not _given_order(table) and counts["day_first"] + counts["month_first"] < 20:
        return True
    if _given_mark(table) or counts["."] + counts[","] >= 20:
        return False
    if table.header.separator == ",":
        return not counts["either ."] and any(contains(lines.texts, '"').any() for lines in table.read())
    return any(contains(lines.texts, mark).any() for lines in table.read() for mark in ".,")


def _survey(table: Table, *, sample: bool) -> _Evidence:
    evidence, header = _Evidence(), table.header
    figures = header.figures()
    dates = [name for name, column in header.columns() if column.type.family in ("date", "month", "timestamp")]
    # No price of a MWh is under 1,000 pesos, so it needs no sign to show that it is in pesos.
    by_mwh = [table.meaning.units.get(at, (name,))[0].lower().endswith(("cop/mwh", "cop_mwh")) for name, at in figures]
    for lines in table.read():
        if sample and len(lines) > 2 * _SAMPLE_LINES:
            chosen = np.linspace(0, len(lines) - 1, _SAMPLE_LINES, dtype=np.int64)
            lines, evidence.complete = Lines(lines.numbers[chosen], lines.texts.take(chosen)), False
        cells = split(lines.texts, header.separator)
        if figures and not _given_mark(table):
            block = trim(cells.block(position for _, position in figures))
            _weigh_numbers(evidence, lines, [name for name, _ in figures], block, by_mwh)
        for name in dates:
            _weigh_dates(evidence, lines, name, cells.column(header.positions[name]))
    evidence.counts["serial column"] = sum(evidence.counts[f"serial {name}"] > 0 for name in dates)
    return evidence


def _weigh_numbers(evidence: _Evidence, lines: Lines, names: list[str], cells: pa.Array, by_mwh: list[bool]) -> None:
    is_coded = mask(pc.starts_with(cells, "COP"))
    in_pesos = is_coded | mask(pc.starts_with(cells, "$")) | np.tile(by_mwh, len(lines))
    cells = pc.ascii_ltrim(pc.replace_substring(cells, "COP", "") if is_coded.any() else cells, "$ ")
    with_point, with_comma = matches(cells, number_pattern(".")), matches(cells, number_pattern(","))
    doubtful = matches(cells, AMBIGUOUS)
    has_comma = contains(cells, ",")
    kinds = {".": with_point & ~with_comma, ",": with_comma & ~with_point}
    kinds |= {"either .": doubtful & ~has_comma, "either ,": doubtful & has_comma}
    kinds["pesos"] = in_pesos & kinds["either ."]
    for what, where in kinds.items():
        if where.any():
            first = int(where.argmax())
            line, column = divmod(first, len(names))
            evidence.add(what, int(where.sum()), int(lines.numbers[line]), names[column], cells[first].as_py())


def _weigh_dates(evidence: _Evidence, lines: Lines, name: str, cells: pa.Array) -> None:
    iso = matches(cells, r"^\d{4}-")
    evidence.counts[f"serial {name}"] -= int(iso.sum())
    for distinct in pc.value_counts(cells.filter(~iso)).to_pylist():
        text, count = distinct["values"].strip(PADDING), distinct["counts"]
        if text:
            evidence.counts[f"serial {name}"] += count if SERIAL.fullmatch(text) else -count
        if found := SLASHED.match(text):
            evidence.counts["slashed"] += count
            first, second = int(found[1]), int(found[2])
            if 1 <= second <= 12 < first <= 31:
                evidence.counts["day_first"] += count
            elif 1 <= first <= 12 < second <= 31:
                if "month_first" not in evidence.examples:
                    line = int(lines.numbers[pc.index(cells, distinct["values"]).as_py()])
                    evidence.examples["month_first"] = (line, name, text)
                evidence.counts["month_first"] += count
            elif name in _DATES and 1 <= first <= 12 and 1 <= second <= 12:
                evidence.either_order.add((first, second, int(found[3] or found[4])))


def _given_mark(table: Table) -> str | None:
    return table.source.decimal_mark or (None if table.header.layout.decimal_point else table.options.decimal_mark)


def _decimal_mark(table: Table, evidence: _Evidence) -> str:
    if given := _given_mark(table):
        return given
    counts, confidential = evidence.counts.copy(), table.header.layout.source.confidential
    if table.options.edition > 1:
        # XM writes points, so a comma was put there by whoever saved the file again.
        if table.options.decimal_mark and (counts[","] or counts["either ,"]):
            return table.options.decimal_mark
        # Pesos are written $ 950.000, and never with three decimals.
        if counts["pesos"] and counts[","] <= counts["."]:
            line, column, cell = evidence.examples["pesos"]
            cause = f"{quoted(cell, confidential)} is in pesos, where a point usually marks thousands"
            if counts["."]:
                raise refusal(
                    f"{cause}, but other cells have a decimal point", "Write it with no thousands mark", line, column
                )
            remedy = "To say which it is, " + setting("decimal_mark")
            raise question(cause, remedy, *either("decimal_mark", ",", "."), line=line, column=column)
    # Where commas split the cells, the clean format holds: 1.234 has three decimals.
    if table.header.separator == "," or table.header.layout.decimal_point:
        counts["."] += counts.pop("either .", 0)
    mark, other = (",", ".") if counts[","] > counts["."] else (".", ",")
    if counts[mark] > counts[other]:
        doubtful = f"either {other}" if counts[f"either {other}"] > _PROOF_RATIO * counts[mark] else None
    else:
        doubtful = next((what for what in ("either .", "either ,") if counts[what]), None)
    if doubtful:
        line, column, cell = evidence.examples[doubtful]
        raise question(
            f"{quoted(cell, confidential)} may have decimals or a thousands mark,"
            " and the rest of the file does not settle which",
            "To say which, " + setting('decimal_mark = "." or ","'),
            *either("decimal_mark", *(",." if doubtful == "either ," else ".,")),
            line=line,
            column=column,
        )
    return mark


def _is_month_first(table: Table, evidence: _Evidence) -> bool:
    if order := _given_order(table):
        return order == "month_first"
    counts, days = evidence.counts, evidence.either_order
    if table.options.edition > 1 and not counts["month_first"] and not counts["day_first"]:
        day_first = sum((day + 1, month, year) in days for day, month, year in days)
        if sum((month, day + 1, year) in days for month, day, year in days) > day_first:
            cause = "the dates could be day-first, but follow one another only if they are month-first"
            raise question(cause, "Say which", *either("date_order", "month_first", "day_first"))
    if counts["month_first"] <= counts["day_first"]:
        return False
    if counts["month_first"] * _PROOF_RATIO < counts["slashed"]:
        line, column, cell = evidence.examples["month_first"]
        raise question(
            f"{quoted(cell, table.header.layout.source.confidential)} can only be month-first,"
            " but too few dates are like it to prove that of the file",
            "Correct that date, or " + setting('date_order = "day_first" or "month_first"'),
            *either("date_order", "month_first", "day_first"),
            line=line,
            column=column,
        )
    return True
