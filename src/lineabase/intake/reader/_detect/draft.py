"""A layout while it is being detected, and what is said around its table: in titles, and in the names of its file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.descriptors import Descriptor
from lineabase.intake.reader._detect.labels import ENERGY_WORDS, Facet, Said, said
from lineabase.intake.reader._open.rows import Source
from lineabase.intake.reader._read.table import Labels, Seen, Series, Table
from lineabase.intake.reader.outcome import FileRefused, question
from lineabase.workspace.file_options import Layout

_MONTH = r"(?:ene|feb|mar|abr|may|jun|jul|ago|sep|oct|nov|dic|jan|apr|aug|dec)(?:[a-z]*(?:o|e|y|l|r|h|st))?"
_NO_ID = (
    r"(?:hoja|sheet|planilha|feuil|tabla|table|p[aá]gina|page|datos|data|lecturas?|readings?|consumos?|matriz|reporte?"
    rf"|informe|resumen|summary|export\w*|semana|week|d[ií]a|day|mes|month|query|consulta|result\w*|{_MONTH})"
)
_ORDINARY_SHEET = re.compile(
    rf"(?i)(?:{_NO_ID}(?![a-z])[\W\d_]*(?:de )?)+|\d\d?|20\d\d|\d{{1,4}}[-_. ]\d+[-_. \d]*|20\d{{4,6}}"
)

# Most words for a channel, such as "export" or "peak", mean something else as a file's name.
_CHANNEL_NAME = re.compile(r"(?i)[apqr][-+]|\d\.8\.0|volta[jg]e|tensi[oó]n|corriente|received")
# In a longer name, such as `lecturas_ER_julio`, fewer still do.
_OTHER_CHANNEL_IN_NAME = re.compile(r"(?<![^\W_])(?:ER[CEI]?|(?i:volta[jg]es?|corrientes))(?![^\W_])")
_OF_THE_FIGURES = re.compile(r"(?i)\b(?:unidad|unit|valores|values|cifras|figures|datos|data|expresad)")
# A month or a year, and words that any heading has.
_NO_SUBJECT = re.compile(rf"(?i)\b(?:{_MONTH}|20\d\d|obis|curva|perfil|profile|horari[oa]s?)\b|\((?:[VA$]|m3)\)")


@dataclass(frozen=True)
class Statement:
    place: str  # As a message names it.
    said: Said


@dataclass(frozen=True)
class Origin:
    """Where a table is: `name` is the file's path under inbox/, and `member` its path in a zip."""

    name: str
    member: str | None = None
    sheet: str | None = None
    has_other_sheets: bool = False
    # What the workbook's sheets with no table say.
    notes: tuple[Statement, ...] = ()

    @property
    def path(self) -> str:
        return str(PurePosixPath(self.name) / self.member) if self.member else self.name

    def statements(self, titles: Sequence[str] = (), of_readings: bool = False) -> list[Statement]:
        """The nearest first."""
        facets: dict[Facet, frozenset[str]] = {}
        for title in titles:
            facets |= {f: facets.get(f, frozenset()) | values for f, values in said(title, prose=True).facets.items()}
        found = [Statement("the title", Said(facets))]
        found += [Statement("the title", spoken) for spoken in _subjects(titles) if of_readings]
        if self.sheet:
            # Beside other sheets, one named "Export" is a direction; alone, it is what a program calls its output.
            as_label = self.has_other_sheets and said(self.sheet).is_plain
            found.append(Statement(f"the sheet's name {self.sheet!r}", said(self.sheet, prose=not as_label)))
        if of_readings and self.member and _CHANNEL_NAME.fullmatch(stem := PurePosixPath(self.member).stem):
            found.append(Statement(f"the name {stem!r}", said(stem)))
        found += [*self.notes, *self._names()]
        if of_readings and _OTHER_CHANNEL_IN_NAME.search(name := PurePosixPath(self.path).name):
            found.append(Statement(f"the name {name!r}", said("reactiva")))
        return [statement for statement in found if statement.said.facets]

    def _names(self) -> Iterator[Statement]:
        for path in (PurePosixPath(name) for name in (self.member, self.name) if name):
            yield Statement(f"the name {path.name!r}", said(re.sub(r"(?<=\d)[-_]", " _", path.name), prose=True))
            # A folder is named for many reasons, so it counts only if it says nothing else.
            for folder in reversed(path.parent.parts):
                if (spoken := said(folder, prose=True)).is_plain:
                    yield Statement(f"the folder {folder!r}", spoken)

    def frontier(self, titles: Sequence[str]) -> str | None:
        """The frontier of a table that has no column for it."""
        named = nearest(self.statements(titles), "frontier")
        if named and not named.place.startswith(("the name", "the folder")):
            return named.said.one("frontier")
        sheet = (self.sheet or "").strip()
        if said(sheet, prose=True).facets:  # As in "F1 Activa".
            ids = [word for word in re.split(r"[\s_()]+", sheet) if re.fullmatch(r"[A-Za-z]+-?\d+|\d{5,}", word)]
            sheet = ids[0] if len(ids) == 1 else ""
        # Beside a file's name that gives the frontier, a sheet named "EA" or "Canal 2" is no other.
        is_id = sheet and not _ORDINARY_SHEET.fullmatch(sheet) and not (named and not re.fullmatch(r"\S*\d\S*", sheet))
        if is_id and (self.has_other_sheets or re.fullmatch(r"\S*\d\S*", sheet)) and not said(sheet).is_plain:
            return sheet
        return named.said.one("frontier") if named else None


def _subjects(titles: Sequence[str]) -> Iterator[Said]:
    """A title that could be a column's label, such as "Voltaje" or "Canal: A-", says what that label would."""
    wanted: tuple[Facet, ...] = ("channel", "direction", "meter", "quality")
    for title in titles:
        spoken = said(_NO_SUBJECT.sub(" ", title))
        others = (said(other) for other in titles if other != title)
        is_beside_energy = any(each.all("unit") or ENERGY_WORDS & set(each.words) for each in others)
        if spoken.is_plain and not title.endswith(":"):
            facets = {facet: spoken.all(facet) for facet in wanted if spoken.all(facet)}
            # "Consumo" says nothing that is not taken for granted, and must not hide what a name says.
            facets = {facet: values for facet, values in facets.items() if values.isdisjoint(("import", "measured"))}
            if "channel" not in facets:
                facets.pop("direction", None)  # "Exported" is what was done to the file.
            yield Said({} if is_beside_energy and spoken.words and "channel" in facets else facets)


def aside(place: str, text: str) -> Statement:
    """What a text outside the table says. Its unit may be of something else, unless it speaks of the figures."""
    spoken = said(text, prose=True)
    facets: dict[Facet, frozenset[str]] = {"zone": spoken.all("zone"), "multiplier": spoken.all("multiplier")}
    if "total" not in spoken.words:
        facets["unit" if _OF_THE_FIGURES.search(text) else "quantity"] = spoken.all("unit")
    return Statement(place, Said({facet: values for facet, values in facets.items() if values}))


def nearest(statements: Sequence[Statement], facet: Facet) -> Statement | None:
    return next((statement for statement in statements if statement.said.all(facet)), None)


def stated(statements: Sequence[Statement], facet: Facet) -> str | None:
    """What the nearest statement about that facet says, if it says one thing."""
    found = nearest(statements, facet)
    return found.said.one(facet) if found else None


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
