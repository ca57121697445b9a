"""Finds a table's header among its first lines, and where each column stands."""

import csv
import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from lineabase.intake.extracts import EXTRACTS, Column
from lineabase.intake.extracts.vocabulary import COLUMN_ALIASES, fold
from lineabase.intake.reader.arrays import PADDING
from lineabase.intake.reader.dates import DateReader
from lineabase.intake.reader.layouts import REGISTER, Layout
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, Problem, quoted, refusal
from lineabase.intake.reader.rows import CELL_BREAK, Source
from lineabase.intake.reader.xm import API, layouts_known_by_header
from lineabase.workspace.file_options import SEPARATORS, ReadOptions

HEAD_LINES = 50
_ANY_HOUR = r"(?:hora|hour|h|he|p|periodo|valueshour)?"
_UNIT_WORDS = {"reading": "reading|lectura", "kwh": "kwh|energia|consumo", "value": "kwh"}
_NUMBER = re.compile(r"[-+\d.,]+")
_TEMPLATE = "`lineabase init` writes a template of each extract"


@dataclass
class Header:
    layout: Layout
    line: int  # 0 where the file has none.
    separator: str
    text: str = ""
    width: int = 0
    padded_width: int = 0
    positions: dict[str, int] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Columns that it names, even where something is wrong with them.
    recognised: int = 0

    def names(self, column: Column) -> tuple[str, ...]:
        return ("reading_00", *column.names) if self.layout.shape == "register" and column.hourly else column.names

    def columns(self) -> Iterator[tuple[str, Column]]:
        """The columns that the file has."""
        for column in self.layout.source.columns:
            yield from ((name, column) for name in self.names(column) if name in self.positions)


def find_header(source: Source, named: Sequence[Layout], options: ReadOptions) -> Header:
    """`named` are the layouts that the file's name allows; with none, only XM's headers are known."""
    head = [
        line
        for lines in islice(source.read(), 1)
        for line in zip(lines.numbers[:HEAD_LINES].tolist(), lines.texts[:HEAD_LINES].to_pylist(), strict=True)
        if not re.fullmatch(r'"?sep=."?[,;]*', line[1].strip(" "), re.IGNORECASE)
    ]
    if not head:
        raise NoTableFound([Problem(None, None, "the file is empty", "Export it again, with its header")])
    fixed = source.separator or options.separator
    separators = [fixed] if fixed else list(SEPARATORS)
    nearest: Header | None = None
    for index, (number, text) in enumerate(head):
        header = _best(number, text, separators, named or layouts_known_by_header())
        if not header.problems:
            # A title can be the very name of a one-column table's column.
            below = [_best(*line, separators, [header.layout]) for line in head[index + 1 : index + 2]]
            if header.recognised == 1 and below and not below[0].problems:
                continue
            _refuse_data_above(header, head[:index])
            return header
        if nearest is None or header.recognised > nearest.recognised:
            nearest = header
    assert nearest is not None
    if REGISTER in named and nearest.recognised < 2 and (bare := _headerless(head, separators)):
        return bare
    if not named:
        raise _unknown_kind(nearest)
    if nearest.recognised < min(2, len(nearest.layout.source.columns)):
        wanted = ", ".join(column.title for column in nearest.layout.source.columns if not column.may_be_absent)
        cause = f"no header of {nearest.layout.kind} is among the first {HEAD_LINES} lines"
        raise NoTableFound([Problem(head[0][0], None, cause, f"Start the table with the columns {wanted}")])
    raise FileRefused(nearest.problems)


def _cells(text: str, separator: str) -> list[str]:
    try:
        if separator != CELL_BREAK and '"' in text:
            return [
                cell.strip(PADDING) for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))
            ]
    except csv.Error:
        pass
    return [cell.strip(PADDING) for cell in text.split(separator)]


def _best(number: int, text: str, separators: list[str], layouts: Sequence[Layout]) -> Header:
    present = [separator for separator in separators if separator in text] or separators[:1]
    headers = [_match(layout, number, text, separator) for separator in present for layout in layouts]
    return max(headers, key=lambda header: (header.recognised > 20, not header.problems, header.recognised))


def _match(layout: Layout, number: int, text: str, separator: str) -> Header:
    cells = _cells(text, separator)
    width = max((index + 1 for index, cell in enumerate(cells) if cell), default=0)
    header = Header(layout, number, separator, text, width, len(cells))
    # Folded, the number 1.5 would pass for hour 15.
    free = {index: cell if _NUMBER.fullmatch(cell) else fold(cell) for index, cell in enumerate(cells) if cell}
    columns = layout.source.columns
    # A column's own name goes before another's alias.
    for use_aliases in (False, True):
        for column in columns:
            if not column.hourly and column.name not in header.positions:
                _place(header, column, free, _spellings(column) if use_aliases else {fold(column.name)})
    for column in columns:
        if column.hourly:
            _place_hours(header, column, free)
        elif column.name not in header.positions:
            _note_absence(header, column, free, cells)
    figures = [column for column in columns if column.name not in layout.source.key]
    all_optional = figures and all(column.may_be_absent and column.type.family == "decimal" for column in figures)
    if all_optional and not any(column.names[-1] in header.positions for column in figures):
        wanted = ", ".join(column.title for column in figures)
        header.problems.append(Problem(number, None, "the header has no column of values", f"Add one of {wanted}"))
    header.ignored = [cells[index] for index in free]
    return header


def _spellings(column: Column) -> set[str]:
    return {fold(name) for name in (column.name, *column.aliases, *COLUMN_ALIASES.get(column.name, ()))}


def _place(header: Header, column: Column, free: dict[int, str], spellings: set[str]) -> None:
    found = [index for index, name in free.items() if name in spellings]
    if len(found) > 1:
        cause = f"columns {found[0] + 1} and {found[1] + 1} both name it"
        header.problems.append(Problem(header.line, column.name, cause, "Remove or rename one of them"))
    if found:
        header.positions[column.name] = found[0]
        header.recognised += 1
        del free[found[0]]


def _note_absence(header: Header, column: Column, free: dict[int, str], cells: list[str]) -> None:
    if not column.may_be_absent:
        header.problems.append(Problem(header.line, column.name, "the header lacks it", f"Add it; {_TEMPLATE}"))
    elif column.type.family != "text" and header.recognised and not header.layout.source.confidential:
        # Ignoring `multiplyer` would settle every reading with a multiplier of 1.
        for index, name in free.items():
            if difflib.get_close_matches(name, [fold(column.name)], cutoff=0.85):
                cause = f"the header has {quoted(cells[index])}, which looks like a misspelling of it"
                remedy = f"Write {column.name}, or give that column a name unlike it"
                header.problems.append(Problem(header.line, column.name, cause, remedy))


def _place_hours(header: Header, column: Column, free: dict[int, str]) -> None:
    unit = f"(?:{_UNIT_WORDS.get(column.name, column.name)})"
    pattern = re.compile(rf"({unit})?{_ANY_HOUR}(\d\d?)({unit})?", re.ASCII)
    found = [(match, index) for index, name in free.items() if (match := pattern.fullmatch(name))]
    hours = sorted((int(match[2]), index) for match, index in found)
    numbers = [hour for hour, _ in hours]
    names = header.names(column)
    if header.layout.shape == "register":
        if len(numbers) < 25 and not any(match[1] or match[3] for match, _ in found):
            hours, numbers = [], []  # Bare hours, and too few: the hourly layout has the better complaint.
        expected = list(range(25))
    else:
        expected = list(range(24) if 0 in numbers and 24 not in numbers else range(1, 25))
    # Bare numbers alone are as likely to be a row of data.
    if header.recognised or not all(match[0].isdigit() for match, _ in found):
        header.recognised += len(hours)
    for _, index in hours:
        del free[index]
    if numbers == expected:
        header.positions.update(zip(names, (index for _, index in hours), strict=True))
    elif numbers or not column.may_be_absent:
        faults = {
            "lacks hour": sorted(set(expected) - set(numbers)),
            "repeats hour": sorted({hour for hour in numbers if numbers.count(hour) > 1}),
            "has a column for hour": sorted(set(numbers) - set(expected)),
        }
        told = " and ".join(f"{fault} {', '.join(map(str, which))}" for fault, which in faults.items() if which)
        title = f"{names[0]}..24"
        remedy = f"Give each of the {len(names)} columns {title} once"
        if header.layout is REGISTER and not numbers:
            remedy = "Give reading_00..24, or kwh_01..24, or interval_start and kwh"
        shown = told if numbers and not header.layout.source.confidential else "lacks these columns"
        header.problems.append(Problem(header.line, title, f"the header {shown}", remedy))


def _refuse_data_above(header: Header, above: list[tuple[int, str]]) -> None:
    """Titles are skipped, but rows that a sort left above the header must not be."""
    dates = [header.positions[name] for name, column in header.columns() if column.type.family in ("date", "month")]
    needed = [header.positions[name] for name, column in header.columns() if not column.may_be_empty]
    for number, text in above:
        cells = _cells(text, header.separator)
        complete = len(cells) >= header.width > 2 and all(cells[position] for position in needed)
        if complete and any(DateReader().day(cells[position]) for position in dates):
            raise refusal(f"a row of data is above the header of line {header.line}", "Put the header first", number)


def _headerless(head: list[tuple[int, str]], separators: list[str]) -> Header | None:
    """Readings with no header are frontier, date and 25 values."""
    readers = (DateReader(serials=True), DateReader(month_first=True))
    votes = dict.fromkeys(separators, 0)
    for _, text in head:
        for separator in separators:
            cells = _cells(text, separator)
            if len(cells) > 20 and any(reader.day(cells[1]) for reader in readers):
                votes[separator] += 1
            elif sum(bool(re.match(r"[^\W\d]", cell)) for cell in cells) > 20 and not any(votes.values()):
                return None  # A header, though not one that we know.
    separator = max(votes, key=lambda candidate: votes[candidate])
    if not votes[separator]:
        return None
    names = ["frontier_id", "date", *(f"reading_{hour:02}" for hour in range(25))]
    return Header(REGISTER, 0, separator, "", len(names), len(names), {name: i for i, name in enumerate(names)})


def _unknown_kind(nearest: Header) -> FileRefused:
    if "valueshour01" in fold(nearest.text):
        return refusal(
            "this is a file of XM's API, and its name has no metric that lineabase reads",
            f"Put its metric in the name: {', '.join(API)}",
        )
    remedy = f"Start its name with its kind, or put it in a folder of that name. The kinds: {', '.join(EXTRACTS)}"
    return NoTableFound([Problem(None, None, "neither its name nor its header says what the file holds", remedy)])
