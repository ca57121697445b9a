"""What the cells of an xlsx workbook do not show, read from its XML: merged cells, its calendar, and stale formulas."""

import re
import zipfile
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path

from lineabase.intake.reader.outcome import refusal

_FORMULA = re.compile(rb'<c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*><f\b(?:[^>]*/>|[^<]*</f>)<v>([^<]*)</v>')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_WITH_CONTENT = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})\d+"[^>]*(?<!/)><(?!/)')


@dataclass
class WorkbookFacts:
    from_1904: bool = False
    # By sheet: each merged range's first and last row and its first column, from 0 at the first column in use.
    merged: dict[str, list[tuple[int, int, int]]] = field(default_factory=dict)


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def workbook_facts(path: Path, sheets: list[str] | None) -> WorkbookFacts:
    """Refuses formulas that a program wrote with 0 in place of their results."""
    with zipfile.ZipFile(path) as archive:
        book = archive.read("xl/workbook.xml").decode(errors="replace")
        links = archive.read("xl/_rels/workbook.xml.rels").decode(errors="replace")
        targets = {
            _attribute(tag, "Id"): _attribute(tag, "Target")
            for tag in re.findall(r"<(?:\w+:)?Relationship [^>]*", links)
        }
        facts = WorkbookFacts(bool(re.search(r'date1904="(1|true)"', book)))
        for tag in re.findall(r"<(?:\w+:)?sheet [^>]*", book):
            name, part = _attribute(tag, "name"), "xl/" + targets.get(_attribute(tag, r"\w+:id"), "").split("xl/")[-1]
            is_left_out = sheets and name.strip().casefold() not in (sheet.strip().casefold() for sheet in sheets)
            if part not in archive.namelist() or is_left_out or _attribute(tag, "state") not in ("", "visible"):
                continue
            xml = archive.read(part)
            if b"<f" in xml and re.search(r'fullCalcOnLoad="(1|true)"', book):
                formulas = _FORMULA.findall(xml)
                if formulas and all(result == b"0" for _, _, result in formulas):
                    cause = "the formulas were never calculated: each stores 0"
                    remedy = "Open the workbook in a spreadsheet and save it, or paste its values"
                    raise refusal(cause, remedy, int(formulas[0][1]), formulas[0][0].decode())
            ranges = _MERGED.findall(xml) if b"mergeCell" in xml else []
            if tall := [(int(top) - 1, int(bottom) - 1, left) for left, top, bottom in ranges if top != bottom]:
                first = min(map(column_number, set(_WITH_CONTENT.findall(xml))), default=1)
                facts.merged[name] = [(top, bottom, column_number(left) - first) for top, bottom, left in tall]
    return facts


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf'\s{name}="([^"]*)"', tag)
    return unescape(found[1]) if found else ""
