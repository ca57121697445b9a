"""Columns that describe their row: its channel, direction, unit, meter, quality, time zone or multiplier.

A label such as `Canal` or `Estado` makes a column one, and then a cell that is not understood is a question. Under any
other label, the cells count if each says something and nothing else; a mark of an estimate counts even alone.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import pyarrow.compute as pc

from lineabase.intake.extracts.vocabulary import VALUE_ALIASES, fold
from lineabase.intake.reader._detect.labels import VOCABULARY, Facet, Said, by_word, said, without_band
from lineabase.intake.reader._open.arrays import trim
from lineabase.intake.reader._open.rows import split
from lineabase.intake.reader._read.table import Table

ROLES = ("channel", "direction", "unit", "quality", "flag", "zone", "multiplier")
# With more distinct cells than this, a column under an unknown label holds names or figures.
_MAX_DISTINCT = 200
_NOTES = re.compile(r"nota|note|observ|coment|comment|remark|origen|source|fuente|metodo|method")
_METHODS = re.compile(r"metodo|method|obtencion|estima")
_NAMES = re.compile(r"nombre|name|client|customer|usuario|user|propio|razon|sede|site|planta|agent")
_MEASURES = re.compile(r"measure|regist|unit|unidad|medida|medicion|seri[ea]|signal|senal|param|quantity|metric")
_OF_ENERGY = {"energia", "energy", "consumo", "consumption", "reactiva", "reactive", "usage"}
_TRUE, _FALSE = ({word, *map(fold, VALUE_ALIASES[word])} for word in ("true", "false"))
_CODES = {role: by_word(codes) for role, codes in VOCABULARY["codes"].items()}


@dataclass
class Descriptor:
    position: int
    label: str
    role: str
    counts: Counter[str]

    def said(self, cell: str) -> Said:
        if self.role == "flag":
            return self._flagged(cell)
        if self.role == "zone" and re.fullmatch(r"[-+]\d[\d:]*", cell):
            return said(f"UTC{cell}")
        # Under "Calidad", 0 may as well be the worst as the best.
        is_grade = cell == "0" and re.search("calidad|quality|validez", fold(self.label))
        spoken = said(cell if is_grade else _CODES.get(self.role, {}).get(fold(cell), without_band(cell)[1]))
        if self.role == "quality" and fold(cell) == "activa":
            return said("real")
        if self.role or self._all_speak:
            return spoken
        is_mark = spoken.is_plain or _NOTES.search(fold(self.label))
        return said("estimado") if is_mark and spoken.one("quality") == "estimated" else Said()

    @cached_property
    def _all_speak(self) -> bool:
        """Among the names of customers, one may be "MW Ingeniería" or "Reactivos del Norte"."""
        if _NAMES.search(fold(self.label)) and not _MEASURES.search(fold(self.label)):
            return False
        spoken = (said(without_band(cell)[1]) for cell in self.counts if cell)
        return all(each.is_plain or (each.facets and _OF_ENERGY & set(each.words)) for each in spoken)

    @property
    def may_be_marks(self) -> bool:
        """Under any label, `E` among `R`, `A` or `M` is likely to be an estimate. The ASIC's grouping is no mark."""
        cells = {cell.upper() for cell in self.counts} - {""}
        is_free = not self.role and "agrupacion" not in fold(self.label)
        return is_free and ({"E"} <= cells <= {"E", "R", "A", "M"} or (cells == {"*"} and "" in self.counts))

    def _flagged(self, cell: str) -> Said:
        """Under `Estimado` or `Respaldo`, a yes or a count says what the label does."""
        label, code = said(self.label), fold(cell)
        is_set = code in _TRUE or bool(re.fullmatch(r"[\d.,]*[1-9][\d.,]*|\*", cell))
        if not is_set and code not in _FALSE and not re.fullmatch(r"[0.,]*", cell):
            return said(_CODES["quality"].get(code, cell))
        if label.all("meter"):
            return said("respaldo" if is_set == (label.one("meter") == "backup") else "principal")
        return said("estimado" if is_set == (label.one("quality") == "estimated") else "real")

    def cells_that(self, facet: Facet, *values: str) -> frozenset[str]:
        return frozenset(cell for cell in self.counts if self.said(cell).one(facet) in values)

    def values(self, facet: Facet) -> set[str]:
        return {value for cell in self.counts for value in self.said(cell).all(facet)}

    def not_understood(self, *facets: Facet) -> list[str]:
        """The commonest first."""
        cells = (cell for cell, _ in self.counts.most_common() if cell.strip("-"))
        return [cell for cell in cells if not any(self.said(cell).all(facet) for facet in facets)]


def survey(table: Table, roles: dict[int, str], labels: list[str]) -> list[Descriptor]:
    """The cells of those columns, in every well-formed row that the table now takes: one mark anywhere counts."""
    found = {at: Descriptor(at, labels[at], role, Counter()) for at, role in roles.items()}
    for lines in table.read() if found else ():
        cells = split(lines.texts, table.separator)
        sound = cells.fit(table.width) & table.is_data(cells)
        for position, descriptor in list(found.items()):
            counts = pc.value_counts(trim(cells.column(position)).filter(sound))
            if not descriptor.role and len(counts) > _MAX_DISTINCT and not _NOTES.search(fold(descriptor.label)):
                del found[position]
            else:
                descriptor.counts.update(dict(zip(*(part.to_pylist() for part in counts.flatten()), strict=True)))
    for each in found.values():
        each.role = _role_by_cells(each) or each.role
    return list(found.values())


def _role_by_cells(column: Descriptor) -> str:
    """A label such as "Read type" may be over "Active export", and "Method" over `R` and `E`."""
    names_channels = column.values("direction") or column.values("unit") - {"W"}
    if column.role == "quality" and names_channels and not column.values("quality"):
        return "channel"
    return "quality" if column.may_be_marks and _METHODS.search(fold(column.label)) else ""
