"""Finds a table's header among its first lines, and where each column stands."""

import csv
import difflib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import islice, pairwise

import pyarrow as pa

from lineabase.compat.released_reader._extracts import EXTRACTS, Column
from lineabase.compat.released_reader._extracts.vocabulary import COLUMN_ALIASES, fold
from lineabase.compat.released_reader.arrays import PADDING
from lineabase.compat.released_reader.dates import DateReader
from lineabase.compat.released_reader.layouts import REGISTER, Layout
from lineabase.compat.released_reader.rows import CELL_BREAK, Source
from lineabase.compat.released_reader.xm import layouts_known_by_header
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, Problem, quoted, refusal
from lineabase.workspace.file_options import SEPARATORS, ReadOptions

HEAD_LINES = 50
_ANY_HOUR = r"(?:hora|hour|h|he|p|periodo|valueshour)?"
_UNIT_WORDS = {"reading": "reading|lectura", "kwh": "kwh|energia|consumo", "value": "kwh"}
_NUMBER = re.compile(r"[-+\d.,]+")
_TEMPLATE = "`lineabase init` writes a template of each extract"


# Gives a header's labels as the layout would name them.
Renaming = Callable[[Layout, list[str]], list[str]]


@dataclass(frozen=True)
class Series:
    """A column of readings. It may be of one frontier, and is `minute` minutes after its line's date or time."""

    position: int
    label: str = ""
    frontier: str | None = None
    minute: int = 0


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
    labels: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    # The row of units under it, if there is one.
    units_text: str = ""
    # What the label of each column that was not placed makes it; empty for nothing.
    roles: dict[int, str] = field(default_factory=dict)
    # Columns that the file lacks, or that are put together from its cells: those at `positions` and at `parts`.
    constants: dict[str, str] = field(default_factory=dict)
    composed: dict[str, Callable[[Callable[[int], pa.Array]], pa.Array]] = field(default_factory=dict)
    parts: list[int] = field(default_factory=list)
    # Figures whose label gives no unit, where none can be assumed.
    unit_unknown: set[int] = field(default_factory=set)
    # Of readings: their figures, the columns that the settings name, and whether a time is a `start` or an `end`.
    series: list[Series] = field(default_factory=list)
    named: dict[str, int] = field(default_factory=dict)
    edge: str | None = None
    has_clock_labels: bool = False

    def names(self, column: Column) -> tuple[str, ...]:
        return ("reading_00", *column.names) if self.layout.shape == "register" and column.hourly else column.names

    def columns(self) -> Iterator[tuple[str, Column]]:
        """The columns that the file has."""
        for column in self.layout.source.columns:
            yield from ((name, column) for name in self.names(column) if name in self.positions)

    def figures(self) -> list[tuple[str, int]]:
        """The name and position of each column of numbers."""
        if self.series:
            return [(self.labels[each.position] if self.labels else "kwh", each.position) for each in self.series]
        return [(name, self.positions[name]) for name, column in self.columns() if column.type.family == "decimal"]


def head_of(source: Source) -> list[tuple[int, str]]:
    """The first lines, with their numbers."""
    head = [
        line
        for lines in islice(source.read(), 1)
        for line in zip(lines.numbers[:HEAD_LINES].tolist(), lines.texts[:HEAD_LINES].to_pylist(), strict=True)
        if not re.fullmatch(r'"?sep=."?[,;]*', line[1].strip(" "), re.IGNORECASE)
    ]
    if not head:
        raise NoTableFound([Problem(None, None, "the file is empty", "Export it again, with its header")])
    return head


def titles_of(lines: list[tuple[int, str]], separator: str) -> list[str]:
    rows = [cells_of(text, separator) for _, text in lines]
    titles = [" ".join(filter(None, cells)) for cells in rows]
    for labels, cells in pairwise(rows):
        # Facts may be a small table of their own: a row of labels over a row of values.
        if sum(map(bool, labels)) > 2 and not re.search(r"\d", "".join(labels)):
            titles += [f"{label}: {cell}" for label, cell in zip(labels, cells, strict=False) if label and cell]
    return titles


def label_position(header: Header, label: str, setting: str) -> int:
    """Of a column that a setting names."""
    for is_it in (label.strip().__eq__, lambda other: bool(other) and fold(other) == fold(label)):
        if found := [position for position, other in enumerate(header.labels) if is_it(other)]:
            return found[0]
    raise refusal(
        f"`{setting}` names the column {label!r}, which the header lacks", "Correct that setting", header.line
    )


def find_header(
    source: Source,
    named: Sequence[Layout],
    options: ReadOptions,
    rename: Renaming | None = None,
    also_by_header: Sequence[Layout] = (),
) -> Header:
    """`named` are the layouts that the file's name allows; with none, only XM's headers are known."""
    head = head_of(source)
    given = {"frontier_id"} if options.frontier_id else set()
    match = partial(_match, rename=rename, given=given)
    fixed = source.separator or options.separator
    separators = [fixed] if fixed else list(SEPARATORS)
    nearest: Header | None = None
    for index, (number, text) in enumerate(head):
        header = _best(number, text, separators, named or (*layouts_known_by_header(), *also_by_header), match)
        if not header.problems:
            # A title can be the very name of a one-column table's column.
            below = [_best(*line, separators, [header.layout], match) for line in head[index + 1 : index + 2]]
            if header.recognised == 1 and below and not below[0].problems:
                continue
            _refuse_data_above(header, head[:index])
            header.titles = titles_of(head[:index], header.separator)
            return header
        if nearest is None or header.recognised > nearest.recognised:
            nearest = header
    assert nearest is not None
    if REGISTER in named and nearest.recognised < 2 and (bare := _headerless(head, separators)):
        return bare
    if not named:
        raise _unknown_kind()
    answers = _likely_columns(nearest, head)
    if nearest.recognised < min(2, len(nearest.layout.source.columns)):
        wanted = ", ".join(column.title for column in nearest.layout.source.columns if not column.may_be_absent)
        cause = f"no header of {nearest.layout.kind} is among the first {HEAD_LINES} lines"
        raise NoTableFound(
            [Problem(head[0][0], None, cause, f"Start the table with the columns {wanted}", answers=answers)]
        )
    raise FileRefused(replace(problem, answers=problem.answers or answers) for problem in nearest.problems)


def _likely_columns(header: Header, head: list[tuple[int, str]]) -> tuple[dict[str, object], ...]:
    """For each column that the header lacks, the first spare one whose cell below could be it; or none at all."""
    below = next((cells_of(text, header.separator) for number, text in head if number > header.line), [])
    spare = {at: label for at, label in enumerate(header.labels[: len(below)]) if label in header.ignored and below[at]}
    needed = [c for c in header.layout.source.columns if not c.may_be_absent and c.names[0] not in header.positions]
    likely = {}
    for column in needed:
        is_date = column.type.family in ("date", "month", "timestamp")
        fitting = [
            at
            for at, label in spare.items()
            if bool(DateReader().day(below[at])) == is_date
            and (column.type.family not in ("decimal", "integer") or _NUMBER.fullmatch(below[at]))
            and not _NUMBER.fullmatch(label)
        ]
        if not fitting or column.hourly:
            return ()
        alike = (at for at in fitting if any(name[:4] in fold(spare[at]) for name in spellings(column)))
        likely[column.name] = spare.pop(next(alike, fitting[0]))
    return ({"columns": likely},) if likely else ()


def cells_of(text: str, separator: str) -> list[str]:
    try:
        if separator != CELL_BREAK and '"' in text:
            return [
                cell.strip(PADDING) for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))
            ]
    except csv.Error:
        pass
    return [cell.strip(PADDING) for cell in text.split(separator)]


def _best(
    number: int, text: str, separators: list[str], layouts: Sequence[Layout], match: Callable[..., Header]
) -> Header:
    present = [separator for separator in separators if separator in text] or separators[:1]
    headers = [match(layout, number, text, separator) for separator in present for layout in layouts]
    return max(headers, key=lambda header: (header.recognised > 20, not header.problems, header.recognised))


def _match(layout: Layout, number: int, text: str, separator: str, rename: Renaming | None, given: set[str]) -> Header:
    cells = cells_of(text, separator)
    width = max((index + 1 for index, cell in enumerate(cells) if cell), default=0)
    header = Header(layout, number, separator, text, width, len(cells), labels=cells)
    names = rename(layout, cells) if rename else cells
    # Folded, the number 1.5 would pass for hour 15.
    free = {index: cell if _NUMBER.fullmatch(cell) else fold(cell) for index, cell in enumerate(names) if cell}
    columns = layout.source.columns
    # A column's own name goes before another's alias.
    for use_aliases in (False, True):
        for column in columns:
            if not column.hourly and column.name not in header.positions:
                _place(header, column, free, spellings(column) if use_aliases else {fold(column.name)})
    for column in columns:
        if column.hourly:
            _place_hours(header, column, free)
        elif column.name not in header.positions.keys() | given:
            _note_absence(header, column, free, cells)
    figures = [column for column in columns if column.name not in layout.source.key]
    all_optional = figures and all(column.may_be_absent and column.type.family == "decimal" for column in figures)
    if all_optional and not any(column.names[-1] in header.positions for column in figures):
        wanted = ", ".join(column.title for column in figures)
        header.problems.append(Problem(number, None, "the header has no column of values", f"Add one of {wanted}"))
    header.ignored = [cells[index] for index in free]
    return header


@lru_cache(maxsize=1024)
def spellings(column: Column, as_written: bool = False) -> set[str]:
    names = (column.name, *column.aliases, *COLUMN_ALIASES.get(column.name, ()))
    return set(names if as_written else map(fold, names))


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
                answers = ({"columns": {column.name: cells[index]}}, {"ignore": [cells[index]]})
                header.problems.append(Problem(header.line, column.name, cause, remedy, answers=answers))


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
        cells = cells_of(text, header.separator)
        complete = len(cells) >= header.width > 2 and all(cells[position] for position in needed)
        if complete and any(DateReader().day(cells[position]) for position in dates):
            raise refusal(f"a row of data is above the header of line {header.line}", "Put the header first", number)


def _headerless(head: list[tuple[int, str]], separators: list[str]) -> Header | None:
    """Readings with no header are frontier, date and 25 values."""
    readers = (DateReader(serials=True), DateReader(month_first=True))
    votes = dict.fromkeys(separators, 0)
    for _, text in head:
        for separator in separators:
            cells = cells_of(text, separator)
            if len(cells) > 20 and any(reader.day(cells[1]) for reader in readers):
                votes[separator] += 1
            elif sum(bool(re.match(r"[^\W\d]", cell)) for cell in cells) > 20 and not any(votes.values()):
                return None  # A header, though not one that we know.
    separator = max(votes, key=lambda candidate: votes[candidate])
    if not votes[separator]:
        return None
    names = ["frontier_id", "date", *(f"reading_{hour:02}" for hour in range(25))]
    return Header(REGISTER, 0, separator, "", len(names), len(names), {name: i for i, name in enumerate(names)})


def _unknown_kind() -> FileRefused:
    remedy = f"Start its name with its kind, or put it in a folder of that name. The kinds: {', '.join(EXTRACTS)}"
    return NoTableFound([Problem(None, None, "neither its name nor its header says what the file holds", remedy)])
