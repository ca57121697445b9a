"""What is said around a table: in its titles, and in the names of its sheet, file and folders."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from lineabase.compat.released_reader.labels import ENERGY_WORDS, Facet, Said, said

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
