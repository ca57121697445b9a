"""An explanation as text for a terminal, or as JSON."""

import re
import textwrap
from decimal import Decimal

from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step, Table
from lineabase.reports.explain.wording import Wording
from lineabase.reports.output import as_json, printable

WIDTH = 100
INDENT = "   "


def heading(explanation: Explanation, wording: Wording) -> str:
    name = f" ({explanation.name})" if explanation.name else ""
    return f"{wording.code('kind', explanation.kind)} {explanation.id}{name}"


def dateline(enquiry: Enquiry) -> str:
    day = enquiry.calendar
    holiday = f" ({day['holiday_name']})" if day["holiday_name"] else ""
    return enquiry.wording.fill(enquiry.wording.phrase("word.dateline"), day.get) + holiday


def footnotes(explanation: Explanation, enquiry: Enquiry) -> list[str]:
    """Which marts these are, and each quoted threshold that is not the regulation's."""
    wording = enquiry.wording
    overrides = {
        (quoted["name"], quoted["valid_from"]): quoted
        for step in explanation.all_steps()
        for quoted in step.quoted.values()
        if quoted["is_override"]
    }
    notes = [wording.fill(wording.phrase("word.override"), override.get) for override in overrides.values()]
    if enquiry.publication["has_overrides"] and not notes:
        notes.append(wording.phrase("word.has_overrides"))
    if enquiry.is_simulated:
        notes.append(wording.phrase("word.simulated"))
    return [*notes, wording.fill(wording.phrase("word.publication"), enquiry.publication.get)]


def preamble(enquiry: Enquiry) -> list[str]:
    """Says first that the figures are a closed version's, and what that version lacks."""
    if not (closed := _closed(enquiry)):
        return []
    phrases = ["word.closed"] if closed["has_other_months"] else ["word.closed", "word.no_other_months"]
    return [enquiry.wording.fill(enquiry.wording.phrase(phrase), closed.get) for phrase in phrases]


def _closed(enquiry: Enquiry) -> Row | None:
    if not (version := enquiry.closed):
        return None
    return {
        "version": version.label,
        "closed_at": version.manifest["closed_at"],
        "has_other_months": version.has_context,
    }


def is_numeric(table: Table, column: str) -> bool:
    return any(type(row[column]) in (int, Decimal) for row in table.rows)


def to_text(explanation: Explanation, enquiry: Enquiry) -> str:
    wording = enquiry.wording
    lines = [printable(heading(explanation, wording)), dateline(enquiry), *map(_wrap, preamble(enquiry)), "=" * WIDTH]
    lines += [_wrap(sentence) for sentence in explanation.verdict]
    lines += _steps(explanation.steps, "")
    for number, frontier in enumerate(explanation.frontiers, start=len(explanation.steps) + 1):
        lines += ["", f"{number}. {printable(heading(frontier, wording))}", "-" * WIDTH]
        lines += _steps(frontier.steps, f"{number}.")[1:]
    return "\n".join([*lines, "", *map(_wrap, footnotes(explanation, enquiry))])


def _steps(steps: list[Step], prefix: str) -> list[str]:
    lines = []
    for number, step in enumerate(steps, start=1):
        title = f"{prefix}{number}{'' if prefix else '.'} {printable(step.title)}  "
        lines += ["", (title + f"[{step.basis}]".rjust(WIDTH - len(title)) * bool(step.basis)).rstrip()]
        for block in step.blocks:
            lines += ["", *_table(block, step.wording), ""] if isinstance(block, Table) else [_wrap(block, INDENT)]
    tidy = [line for previous, line in zip(["-", *lines], lines, strict=False) if line or previous]
    return tidy[:-1] if tidy and not tidy[-1] else tidy


def _wrap(sentence: str, indent: str = "") -> str:
    # A figure stays on one line with its unit.
    glued = re.sub(r"(?<=\d) (?=kWh|MWh|COP)", "\0", printable(sentence))
    return textwrap.fill(
        glued, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    ).replace("\0", " ")


def _table(table: Table, wording: Wording) -> list[str]:
    columns = []
    for column in table.columns:
        cells = [wording.code("column", column), *(printable(wording.cell(column, row[column])) for row in table.rows)]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        align = str.rjust if is_numeric(table, column) else str.ljust
        columns.append([align(cell, width) for cell in cells])
    return [(INDENT + "  ".join(cells)).rstrip() for cells in zip(*columns, strict=True)]


def to_json(explanation: Explanation, enquiry: Enquiry) -> str:
    calendar = {name: enquiry.calendar[name] for name in ("day_type", "holiday_name")}
    return as_json(_document(explanation) | calendar | {"publication": enquiry.publication, "closed": _closed(enquiry)})


def _document(explanation: Explanation) -> Row:
    return {
        "kind": explanation.kind,
        "id": explanation.id,
        "name": explanation.name,
        "date": explanation.date,
        "verdict": explanation.verdict,
        "steps": [
            {
                "step": step.name,
                "title": step.title,
                "basis": step.basis or None,
                "text": [block for block in step.blocks if isinstance(block, str)],
                "facts": step.facts,
                "tables": [
                    {"name": block.name, "rows": block.rows} for block in step.blocks if isinstance(block, Table)
                ],
                "parameters": list(step.quoted.values()),
            }
            for step in explanation.steps
        ],
        "frontiers": [_document(frontier) for frontier in explanation.frontiers],
    }
