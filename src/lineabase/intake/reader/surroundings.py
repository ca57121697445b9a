"""What is said around a table: in its titles, and in the names of its sheet, file and folders."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from lineabase.intake.reader.labels import Facet, Said, said

_MONTH = r"(?:ene|feb|mar|abr|may|jun|jul|ago|sep|oct|nov|dic|jan|apr|aug|dec)(?:[a-z]*(?:o|e|y|l|r|h|st))?"
_NO_ID = (
    r"(?:hoja|sheet|planilha|feuil|tabla|table|p[aá]gina|page|datos|data|lecturas?|readings?|consumos?|matriz|reporte?"
    rf"|informe|resumen|summary|export\w*|semana|week|d[ií]a|day|mes|month|query|consulta|result\w*|{_MONTH})"
)
_ORDINARY_SHEET = re.compile(
    rf"(?i)(?:{_NO_ID}(?![a-z])[\W\d_]*(?:de )?)+|\d{{1,4}}|\d{{1,4}}[-_. ]\d+[-_. \d]*|20\d{{4,6}}"
)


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

    @property
    def path(self) -> str:
        return str(PurePosixPath(self.name) / self.member) if self.member else self.name

    def statements(self, titles: Sequence[str] = ()) -> list[Statement]:
        """The nearest first."""
        facets: dict[Facet, frozenset[str]] = {}
        for title in titles:
            facets |= {f: facets.get(f, frozenset()) | values for f, values in said(title, prose=True).facets.items()}
        found = [Statement("the title", Said(facets))]
        if self.sheet:
            # Beside other sheets, one named "Export" is a direction; alone, it is what a program calls its output.
            as_label = self.has_other_sheets and said(self.sheet).is_plain
            found.append(Statement(f"the sheet's name {self.sheet!r}", said(self.sheet, prose=not as_label)))
        return [statement for statement in (*found, *self._names()) if statement.said.facets]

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
        is_id = sheet and not _ORDINARY_SHEET.fullmatch(sheet)
        if is_id and (self.has_other_sheets or re.fullmatch(r"\S*\d\S*", sheet)) and not said(sheet).is_plain:
            return sheet
        return named.said.one("frontier") if named else None


def nearest(statements: Sequence[Statement], facet: Facet) -> Statement | None:
    return next((statement for statement in statements if statement.said.all(facet)), None)


def stated(statements: Sequence[Statement], facet: Facet) -> str | None:
    """What the nearest statement about that facet says, if it says one thing."""
    found = nearest(statements, facet)
    return found.said.one(facet) if found else None
