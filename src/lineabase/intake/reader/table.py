"""A source together with its header: the lines of data, and the dialect in which they are written."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader.arrays import PADDING, contains, map_distinct, mask, matches, trim
from lineabase.intake.reader.dates import SERIAL, SLASHED, DateReader
from lineabase.intake.reader.headers import Header
from lineabase.intake.reader.numbers import AMBIGUOUS, number_pattern
from lineabase.intake.reader.outcome import quoted, refusal, setting
from lineabase.intake.reader.rows import CELL_BREAK, Lines, Source, join_quoted_breaks, split
from lineabase.workspace.file_options import SEPARATORS, ReadOptions

_SAMPLE_LINES = 250
# One mistyped cell must not change how all the others are read: proof has to be at least 1 in this many.
_PROOF_RATIO = 20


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
        header.layout.title,
        table.day and f"for {table.day}",
    ]
    if month_first and not table.options.date_order:
        table.warnings.append("its dates were read month-first, since some cannot be day-first")
    return Dialect(mark, DateReader(month_first, serials), ", ".join(fact for fact in facts if fact))


def _needs_every_line(table: Table, counts: Counter[str]) -> bool:
    if counts["slashed"] and not table.options.date_order and counts["day_first"] + counts["month_first"] < 20:
        return True
    if _given_mark(table) or counts["."] + counts[","] >= 20:
        return False
    if table.header.separator == ",":
        return not counts["either ."] and any(contains(lines.texts, '"').any() for lines in table.read())
    return any(contains(lines.texts, mark).any() for lines in table.read() for mark in ".,")


def _survey(table: Table, *, sample: bool) -> _Evidence:
    evidence, header = _Evidence(), table.header
    figures = [name for name, column in header.columns() if column.type.family == "decimal"]
    dates = [name for name, column in header.columns() if column.type.family in ("date", "month", "timestamp")]
    for lines in table.read():
        if sample and len(lines) > 2 * _SAMPLE_LINES:
            chosen = np.linspace(0, len(lines) - 1, _SAMPLE_LINES, dtype=np.int64)
            lines, evidence.complete = Lines(lines.numbers[chosen], lines.texts.take(chosen)), False
        cells = split(lines.texts, header.separator)
        if figures and not _given_mark(table):
            _weigh_numbers(evidence, lines, figures, trim(cells.block(header.positions[name] for name in figures)))
        for name in dates:
            _weigh_dates(evidence, lines, name, cells.column(header.positions[name]))
    evidence.counts["serial column"] = sum(evidence.counts[f"serial {name}"] > 0 for name in dates)
    return evidence


def _weigh_numbers(evidence: _Evidence, lines: Lines, names: list[str], cells: pa.Array) -> None:
    cells = pc.ascii_ltrim(cells, "$ ")
    with_point, with_comma = matches(cells, number_pattern(".")), matches(cells, number_pattern(","))
    either = matches(cells, AMBIGUOUS)
    has_comma = contains(cells, ",")
    kinds = {".": with_point & ~with_comma, ",": with_comma & ~with_point}
    kinds |= {"either .": either & ~has_comma, "either ,": either & has_comma}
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


def _given_mark(table: Table) -> str | None:
    return table.source.decimal_mark or (None if table.header.layout.decimal_point else table.options.decimal_mark)


def _decimal_mark(table: Table, evidence: _Evidence) -> str:
    if given := _given_mark(table):
        return given
    counts = evidence.counts.copy()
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
        raise refusal(
            f"{quoted(cell, table.header.layout.source.confidential)} may have decimals or a thousands mark,"
            " and the rest of the file does not settle which",
            "To say which, " + setting('decimal_mark = "." or ","'),
            line,
            column,
        )
    return mark


def _is_month_first(table: Table, evidence: _Evidence) -> bool:
    if table.options.date_order:
        return table.options.date_order == "month_first"
    counts = evidence.counts
    if counts["month_first"] <= counts["day_first"]:
        return False
    if counts["month_first"] * _PROOF_RATIO < counts["slashed"]:
        line, column, cell = evidence.examples["month_first"]
        raise refusal(
            f"{quoted(cell, table.header.layout.source.confidential)} can only be month-first,"
            " but too few dates are like it to prove that of the file",
            "Correct that date, or " + setting('date_order = "day_first" or "month_first"'),
            line,
            column,
        )
    return True
