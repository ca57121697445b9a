"""Writes the column tables of the page named on the command line, docs/extracts.md."""

import sys
from pathlib import Path

from lineabase.intake.extracts.definitions import EXTRACTS
from lineabase.intake.extracts.model import Column, Extract
from lineabase.intake.extracts.vocabulary import COLUMN_ALIASES

MARKER = "<!-- Generated from here on: python -m lineabase.intake.extracts.documentation docs/extracts.md -->"


def updated(page: str) -> str:
    """The page with all that follows the marker written again."""
    prose = page[: page.index(MARKER)]
    return "\n\n".join((prose + MARKER, *map(_section, EXTRACTS.values()))) + "\n"


def _section(extract: Extract) -> str:
    notes = [extract.summary]
    if extract.row_per:
        shared = ", ".join(f"`{name}`" for name in extract.shared)
        notes.append(f"A row for each `{extract.row_per}`; the rows of one key must agree on {shared}.")
    if extract.confidential:
        notes.append("**Confidential:** no message shows a cell of it.")
    if extract.in_pieces:
        notes.append("It may come [in pieces](#extracts-in-pieces).")
    lines = [f"### {extract.kind}", "", " ".join(notes), ""]
    lines += ["| Column | Holds | Needed | Meaning | In Spanish |", "|---|---|---|---|---|"]
    lines += [_row(extract, column) for column in extract.columns]
    if extract.rules:
        lines += ["", "Refused where " + "; or ".join(rule.cause for rule in extract.rules) + "."]
    return "\n".join(lines)


def _row(extract: Extract, column: Column) -> str:
    name = f"**`{column.title}`**" if column.name in extract.key else f"`{column.title}`"
    if column.default is not None:
        needed = f"no: `{column.default}`"
    else:
        needed = "no" if column.may_be_absent else "may be empty" if column.may_be_empty else "yes"
    spanish = "hora 1..24" if column.hourly else next(iter(column.aliases or COLUMN_ALIASES.get(column.name, ())), "")
    return f"| {name} | {column.type.label} | {needed} | {column.meaning} | {spanish} |"


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8")
