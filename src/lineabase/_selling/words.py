"""Sentences and figures in English or Spanish. `wording.toml` holds the two side by side."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from lineabase.reports.explain.wording import LANGUAGES, Wording
from lineabase.reports.output import table
from lineabase.workspace.errors import UsageError

SHOWN_IDS = 8


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Sentence:
    """One that can still be said in either language."""

    key: str
    facts: dict[str, Any] = field(default_factory=dict)


class Words(Wording):
    def __init__(self, language: str) -> None:
        if language not in LANGUAGES:
            raise UsageError(f"lang is {language!r}; use one of {', '.join(map(repr, LANGUAGES))}")
        super().__init__(language)

    def __call__(self, key: str, /, **facts: Any) -> str:
        section, name = key.split(".")
        return self.fill(catalogue()[section][name][LANGUAGES.index(self.language)], facts.__getitem__)

    def code(self, section: str, code: object) -> str:
        return catalogue()[section][str(code)][LANGUAGES.index(self.language)]

    def said(self, sentence: Sentence) -> str:
        text = self(sentence.key, **sentence.facts)
        return text[0].upper() + text[1:]

    def number(self, value: Decimal | int | None, places: int = 0) -> str:
        return "-" if value is None else self.figure("kwh", round(Decimal(value), places))

    def share(self, fraction: float | Decimal | None) -> str:
        return "-" if fraction is None else self.number(Decimal(str(fraction)) * 100, 1) + "%"

    def table(self, columns: Sequence[str], rows: Sequence[Sequence[str]], texts: Sequence[str]) -> str:
        """All columns but `texts` are of figures, and so are aligned to the right."""
        lines = [[self.code("column", name) for name in columns], *map(list, rows)]
        for place, name in enumerate(columns):
            width = 0 if name in texts else max(len(line[place]) for line in lines)
            for line in lines:
                line[place] = line[place].rjust(width)
        return table(lines[0], lines[1:], indent="  ")


def some(ids: Sequence[str]) -> str:
    return ", ".join(ids[:SHOWN_IDS]) + (f" (+{len(ids) - SHOWN_IDS})" if len(ids) > SHOWN_IDS else "")
