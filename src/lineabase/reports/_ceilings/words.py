"""The sentences of `plan` and `live`. `wording.toml` holds English and Spanish side by side."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from io import StringIO
from typing import Any

from lineabase.reports import output
from lineabase.reports.explain._outlook import cautions, times
from lineabase.reports.explain.formats import _table, _wrap
from lineabase.reports.explain.model import Row, Table
from lineabase.reports.explain.wording import LANGUAGES, Wording
from lineabase.workspace.errors import UsageError

FORMATS = ("table", "csv", "json")


@cache
def _catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


class Words(Wording):
    """Figures and tables are written as `explain` writes them."""

    def __init__(self, language: str) -> None:
        if language not in LANGUAGES:
            raise UsageError(f"lang is {language!r}; use one of {', '.join(map(repr, LANGUAGES))}")
        super().__init__(language)

    def phrase(self, key: str) -> str:
        section, name = key.split(".")
        own = _catalogue().get(section, {}).get(name)
        return own[LANGUAGES.index(self.language)] if own else super().phrase(key)

    def code(self, section: str, code: object) -> str:
        is_own = str(code) in _catalogue().get(section, {})
        return self.phrase(f"{section}.{code}") if is_own else super().code(section, code)

    def say(self, key: str, facts: Mapping[str, Any] | None = None, /, **more: Any) -> str:
        return self.fill(self.phrase(key), {**(facts or {}), **more}.__getitem__)

    def title(self, event: Row) -> str:
        return self.say(f"ceiling_event.{event['basis']}", event)

    def heading(self, event: Row) -> str:
        name = f" ({event['name']})" if event["name"] else ""
        return f"{event['ddv_frontier_id']}{name}, {event['date']}: {self.title(event)}"

    def cautions(self, event: Row) -> list[str]:
        return [self.say(key, event) for key in cautions(event)]

    def block(self, event: Row, sentences: Iterable[str], columns: str, notes: Iterable[str] = ()) -> str:
        """An event for a terminal, with those of its hours' `columns` that hold anything."""
        rows = [hour | {"time": times([hour["hour"]])} for hour in event["hours"]]
        held = [name for name in f"hour time {columns}".split() if any(row[name] is not None for row in rows)]
        lines = [output.printable(self.heading(event)), *(_wrap(sentence, "   ") for sentence in sentences)]
        lines += ["", *_table(Table("hours", held, rows), self), "", *(_wrap(note, "   ") for note in notes)]
        return "\n".join(lines).rstrip()


def as_data(format: str, columns: Sequence[str], rows: Iterable[Row]) -> str:
    """Rows as `csv` or `json`."""

    if format not in ("csv", "json"):
        raise UsageError(f"format is {format!r}; use one of {', '.join(map(repr, FORMATS))}")
    write = output.write_csv if format == "csv" else output.write_json
    write(columns, ([row[name] for name in columns] for row in rows), text := StringIO())
    return text.getvalue().rstrip("\n")
