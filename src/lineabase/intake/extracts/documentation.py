"""Writes the column tables of the page named on the command line, docs/extracts.md."""

import sys
from pathlib import Path
from textwrap import fill

from lineabase.intake.extracts.definitions import EXTRACTS
from lineabase.intake.extracts.model import Column, Extract
from lineabase.intake.extracts.vocabulary import COLUMN_ALIASES, KIND_ALIASES

MARKER = "<!-- Generated from here on: python -m lineabase.intake.extracts.documentation docs/extracts.md -->"
WIDTH = 120


def updated(page: str) -> str:
    """The page with all that follows the marker written again."""
    prose = page[: page.index(MARKER)]
    return "\n\n".join((prose + MARKER, *map(_section, EXTRACTS.values()))) + "\n"


def _section(extract: Extract) -> str:
    notes = [extract.summary]
    if extract.row_per:
        shared = ", ".join(f"`{name}`" for name in extract.shared)
        notes.append(f"Give one row for each `{extract.row_per}`. Rows with the same key must agree on {shared}.")
    if extract.confidential:
        notes.append("**This extract is confidential,** so no message shows its cells.")
    if extract.in_pieces:
        notes.append("Its columns may come [in separate files](#columns-in-separate-files).")
    if spanish := KIND_ALIASES.get(extract.kind):
        notes.append(f"In Spanish: {', '.join(f'`{name}`' for name in spanish)}.")
    lines = [f"### {extract.kind}", "", *(fill(note, WIDTH, break_on_hyphens=False) for note in notes), ""]
    lines += ["| Column | Type | Required | Meaning | In Spanish |", "|---|---|---|---|---|"]
    lines += [_row(extract, column) for column in extract.columns]
    if len(extract.rules) == 1:
        lines += ["", f"The file is refused if, in any row, {extract.rules[0].cause}."]
    elif extract.rules:
        causes = ";\n".join(f"- {rule.cause} (`{rule.column}`)" for rule in extract.rules)
        lines += ["", "The file is refused if, in any row:", "", f"{causes}."]
    return "\n".join(lines)


def _row(extract: Extract, column: Column) -> str:
    name = f"**`{column.title}`**" if column.name in extract.key else f"`{column.title}`"
    if column.default is not None:
        needed = f"no (default `{column.default}`)"
    else:
        needed = "no" if column.may_be_absent else "yes, but may be empty" if column.may_be_empty else "yes"
    spanish = "hora 1..24" if column.hourly else next(iter(column.aliases or COLUMN_ALIASES.get(column.name, ())), "")
    return f"| {name} | {column.type.label} | {needed} | {column.meaning} | {spanish} |"


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8")
