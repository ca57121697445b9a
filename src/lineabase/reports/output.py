"""Rows as a terminal table, CSV or JSON, with every decimal exact."""

import csv
import json
import math
from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import TextIO

from lineabase.workspace.text import printable as printable

Row = Sequence[object]


def as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, list | dict):
        return as_json(value)
    return str(value)


def as_json(value: object) -> str:
    """`json.dumps` would turn a decimal into a float or a string."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_json(str(key))}: {as_json(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_json, value)) + "]"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(str(value))
    return json.dumps(value, default=str, ensure_ascii=False)


def write_csv(names: Sequence[str], rows: Iterable[Row], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(map(as_text, row) for row in rows)


def write_json(names: Sequence[str], rows: Iterable[Row], stream: TextIO) -> None:
    stream.write("[")
    for number, row in enumerate(rows):
        stream.write(("," if number else "") + "\n" + as_json(dict(zip(names, row, strict=True))))
    stream.write("\n]\n")


def table(names: Sequence[str], rows: Sequence[Row], indent: str = "") -> str:
    cells = [[printable(as_text(value)) for value in row] for row in rows]
    widths = [max(len(row[column]) for row in [names, *cells]) for column in range(len(names))]
    is_numeric = [
        any(type(row[column]) in (int, float, Decimal, timedelta) for row in rows) for column in range(len(names))
    ]

    def line(row: Sequence[str]) -> str:
        aligned = zip(row, widths, is_numeric, strict=True)
        return (
            indent
            + "  ".join(cell.rjust(width) if right else cell.ljust(width) for cell, width, right in aligned).rstrip()
        )

    return "\n".join(map(line, [names, ["-" * width for width in widths], *cells]))
