"""Decides one decimal mark and one order of dates for the whole table, by what most of its cells prove."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.intake.reader._detect.draft import Draft, stated
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._open.arrays import PADDING, contains, mask, matches, trim
from lineabase.intake.reader._open.rows import AMBIGUOUS, CELL_BREAK, Lines, number_pattern, split
from lineabase.intake.reader._read.dates import SERIAL, SLASHED
from lineabase.intake.reader._read.table import DATES, STAMPS
from lineabase.intake.reader.outcome import either, question, quoted, refusal, setting

_SAMPLE_LINES = 250
# One mistyped cell must not change how all the others are read: proof has to be at least 1 in this many.
_PROOF_RATIO = 20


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


def decide_dialect(draft: Draft) -> None:
    evidence = _survey(draft, sample=True)
    if not evidence.complete and _needs_every_line(draft, evidence.counts):
        evidence = _survey(draft, sample=False)
    counts, mark, month_first = evidence.counts, _decimal_mark(draft, evidence), _is_month_first(draft, evidence)
    if month_first and not _given_order(draft):
        draft.seen.warnings.append("its dates were read month-first, since some cannot be day-first")
    if counts["serial column"]:
        draft.seen.notes.append("dates as spreadsheet serials")
    has_serials = bool(counts["serial column"]) or draft.table.separator == CELL_BREAK
    draft.decide(
        decimal_mark=mark,
        date_order="month_first" if month_first else "day_first" if counts["slashed"] else None,
        serial_dates=(has_serials or None) if draft.given.serial_dates is None else draft.given.serial_dates,
    )


def _given_order(draft: Draft) -> str | None:
    if form := draft.given.date_format:
        return "month_first" if 0 <= form.find("%m") < form.find("%d") else "day_first"
    orders = {said(label).one("order") for label in draft.labels if "/" in label or "-" in label} - {None}
    return draft.given.date_order or (orders.pop() if len(orders) == 1 else stated(draft.statements, "order"))


def _needs_every_line(draft: Draft, counts: Counter[str]) -> bool:
    if counts["slashed"] and not _given_order(draft) and counts["day_first"] + counts["month_first"] < 20:
        return True
    if _given_mark(draft) or counts["."] + counts[","] >= 20:
        return False
    if draft.table.separator == ",":
        return not counts["either ."] and any(contains(lines.texts, '"').any() for lines in draft.table.read())
    return any(contains(lines.texts, mark).any() for lines in draft.table.read() for mark in ".,")


def _survey(draft: Draft, *, sample: bool) -> _Evidence:
    evidence, figures = _Evidence(), draft.table.figures()
    dates = [name for name, column in draft.table.columns() if column.type.family in ("date", "month", "timestamp")]
    dates += [name for name in STAMPS if name in draft.table.positions and name not in dates]
    # No price of a MWh is under 1,000 pesos, so it needs no sign to show that it is in pesos.
    by_mwh = [draft.units.get(at, name).lower().endswith(("cop/mwh", "cop_mwh")) for name, at in figures]
    for lines in draft.table.read():
        if sample and len(lines) > 2 * _SAMPLE_LINES:
            chosen = np.linspace(0, len(lines) - 1, _SAMPLE_LINES, dtype=np.int64)
            lines, evidence.complete = Lines(lines.numbers[chosen], lines.texts.take(chosen)), False
        cells = split(lines.texts, draft.table.separator)
        if figures and not _given_mark(draft):
            block = trim(cells.block(position for _, position in figures))
            _weigh_numbers(evidence, lines, [name for name, _ in figures], block, by_mwh)
        for name in dates:
            _weigh_dates(evidence, lines, name, cells.column(draft.table.positions[name]))
    evidence.counts["serial column"] = sum(evidence.counts[f"serial {name}"] > 0 for name in dates)
    return evidence


def _weigh_numbers(evidence: _Evidence, lines: Lines, names: list[str], cells: pa.Array, by_mwh: list[bool]) -> None:
    is_coded = mask(pc.starts_with(cells, "COP"))
    in_pesos = is_coded | mask(pc.starts_with(cells, "$")) | np.tile(by_mwh, len(lines))
    cells = pc.ascii_ltrim(pc.replace_substring(cells, "COP", "") if is_coded.any() else cells, "$ ")
    cells = pc.utf8_rtrim(cells, "% \u00a0")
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
            elif name in DATES and 1 <= first <= 12 and 1 <= second <= 12:
                evidence.either_order.add((first, second, int(found[3] or found[4])))


def _given_mark(draft: Draft) -> str | None:
    return draft.source.decimal_mark or (None if draft.table.format.decimal_point else draft.given.decimal_mark)


def _decimal_mark(draft: Draft, evidence: _Evidence) -> str:
    counts, confidential = evidence.counts.copy(), draft.table.format.source.confidential
    # XM writes points, so a comma was put there by whoever saved the file again.
    if given := _given_mark(draft) or (draft.given.decimal_mark if counts[","] or counts["either ,"] else None):
        return given
    _ask_about_pesos(evidence, confidential)
    # Where commas split the cells, the clean format holds: 1.234 has three decimals.
    if draft.table.separator == "," or draft.table.format.decimal_point:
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


def _ask_about_pesos(evidence: _Evidence, confidential: bool) -> None:
    """Pesos are written $ 950.000, and never with three decimals."""
    counts = evidence.counts
    if counts["pesos"] and counts[","] <= counts["."]:
        line, column, cell = evidence.examples["pesos"]
        cause = f"{quoted(cell, confidential)} is in pesos, where a point usually marks thousands"
        if counts["."]:
            raise refusal(
                f"{cause}, but other cells have a decimal point", "Write it with no thousands mark", line, column
            )
        remedy = "To say which it is, " + setting("decimal_mark")
        raise question(cause, remedy, *either("decimal_mark", ",", "."), line=line, column=column)


def _is_month_first(draft: Draft, evidence: _Evidence) -> bool:
    if order := _given_order(draft):
        return order == "month_first"
    counts, days = evidence.counts, evidence.either_order
    if not counts["month_first"] and not counts["day_first"]:
        day_first = sum((day + 1, month, year) in days for day, month, year in days)
        if sum((month, day + 1, year) in days for month, day, year in days) > day_first:
            cause = "the dates could be day-first, but follow one another only if they are month-first"
            # LBCs, terms and shares usually start on a month's first day, which would pass for a day of January.
            are_firsts = not draft.table.is_readings and all(day == 1 for day, _, _ in days)
            orders = ("day_first", "month_first") if are_firsts else ("month_first", "day_first")
            raise question(cause, "Say which", *either("date_order", *orders))
    if counts["month_first"] <= counts["day_first"]:
        return False
    if counts["month_first"] * _PROOF_RATIO < counts["slashed"]:
        line, column, cell = evidence.examples["month_first"]
        raise question(
            f"{quoted(cell, draft.table.format.source.confidential)} can only be month-first,"
            " but too few dates are like it to prove that of the file",
            "Correct that date, or " + setting('date_order = "day_first" or "month_first"'),
            *either("date_order", "month_first", "day_first"),
            line=line,
            column=column,
        )
    return True
