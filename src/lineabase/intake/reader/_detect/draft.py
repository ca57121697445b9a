"""A layout while it is being detected, with what was learned about the table on the way."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.descriptors import Descriptor
from lineabase.intake.reader._detect.surroundings import Origin, Statement
from lineabase.intake.reader._open.rows import Source
from lineabase.intake.reader._read.table import Labels, Seen, Series, Table
from lineabase.intake.reader.outcome import FileRefused, question
from lineabase.workspace.file_options import Layout


@dataclass
class Draft:
    source: Source
    origin: Origin
    # The user's settings, and the layout that has grown from them so far.
    given: Layout
    layout: Layout
    # Each with what the rows above and below it add.
    labels: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    # What its label makes each column that has no place in the layout; empty for nothing.
    roles: dict[int, str] = field(default_factory=dict)
    descriptors: list[Descriptor] = field(default_factory=list)
    # By position, the unit of each column of figures for which something gives one.
    units: dict[int, str] = field(default_factory=dict)
    # Of readings: each column of figures with the part of its label that describes it, and whether they are one day's.
    series: dict[Series, str] = field(default_factory=dict)
    is_a_day: bool = False
    # Whether labels or settings call the times starts or ends.
    edge: str | None = None
    seen: Seen = field(default_factory=Seen)

    @cached_property
    def table(self) -> Table:
        return Table(self.source, self.layout, self.seen)

    @cached_property
    def statements(self) -> list[Statement]:
        """What is said around the table, the nearest first."""
        return self.origin.statements(self.titles, self.table.is_readings)

    @cached_property
    def named(self) -> dict[str, list[int]]:
        """The columns that the user's `columns` names."""
        named = (self.given.columns or {}).items()
        return {ours: [*map(self.find, [theirs] if isinstance(theirs, str) else theirs)] for ours, theirs in named}

    @cached_property
    def ignored(self) -> set[int]:
        """The columns that the user's `ignore` names. One that the table lacks is no fault."""
        names = self.given.ignore or ()
        folded = set(map(fold, names))
        alike = {at for at, label in enumerate(self.labels) if label and fold(label) in folded}
        return alike | {at for name in names if "#" in name and (at := self._names.find(name)) is not None}

    @cached_property
    def _names(self) -> Labels:
        return Labels(self.labels)

    @property
    def line(self) -> int:
        return self.table.header_line

    def decide(self, **settings: Any) -> None:
        self.layout = replace(self.layout, **settings)
        vars(self).pop("table", None)

    def find(self, name: str) -> int:
        return found if (found := self._names.find(name)) is not None else self.table.position(name)

    def name(self, position: int) -> str:
        """As the layout names that column."""
        return self.table.labels.name(position)

    def spoken_name(self, position: int) -> str:
        """As advice names it, with what the rows above and below add."""
        return self._names.name(position)

    def label_of(self, ours: str) -> str:
        at = self.table.positions.get(ours)
        return "" if at is None or at >= len(self.labels) else self.labels[at]

    def place(self, ours: str, *positions: int) -> None:
        """With no position, takes that column out of the layout."""
        names = [self.name(position) for position in positions]
        columns = {**(self.layout.columns or {}), ours: names[0] if len(names) == 1 else names}
        self.decide(columns={name: theirs for name, theirs in columns.items() if theirs} or None)

    def list_cells(self, setting: str, position: int, cells: "frozenset[str] | list[str]") -> None:
        """Adds to a setting such as `where`, which gives cells for each column."""
        self.decide(**{setting: {**(getattr(self.layout, setting) or {}), self.name(position): sorted(cells)}})

    def put_series(self, series: dict[Series, str]) -> None:
        """Writes them into the layout in the plainest form that says them."""
        self.series, names = series, [self.name(each.position) for each in series]
        if self.is_a_day:
            self.decide(day_columns=names, series=None)
        elif all(each == Series(each.position) for each in series):
            self.decide(day_columns=None, series=None)
            self.place("kwh", *(each.position for each in series))
        else:
            self.decide(day_columns=None, series=[self._plain(each) for each in series])

    def _plain(self, series: Series) -> dict[str, object]:
        marks = None if series.marks is None else self.name(series.marks)
        entry = {"column": self.name(series.position), **vars(series), "marks": marks}
        return {key: value for key, value in entry.items() if value and key != "position"}

    def ask(self, cause: str, remedy: str, *answers: Any, column: str | None = None) -> FileRefused:
        """A question about the header. The likeliest answer goes first."""
        return question(cause, remedy, *answers, line=self.line or None, column=column)

    def ignoring(self, *positions: int) -> dict[str, object]:
        return {"ignore": [*(self.given.ignore or ()), *map(self.spoken_name, positions)]}
