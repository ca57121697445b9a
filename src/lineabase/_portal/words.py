"""Figures and sentences in Spanish. The reason for a figure is the sentence that `explain` gives."""

import tomllib
from collections import ChainMap
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from lineabase.reports.explain.wording import Wording
from lineabase.reports.pages._plot import SPANISH_MARKS
from lineabase.reports.site.formats import UNKNOWN


@cache
def catalogue(name: str = "wording") -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def phrase(name: str, **values: object) -> str:
    return str(catalogue()["phrase"][name].format_map({key: shown(value) for key, value in values.items()}))


def shown(value: object) -> str:
    """A number keeps every digit that its mart has."""
    if value is None:
        return UNKNOWN
    if isinstance(value, Decimal):
        return f"{value:,f}".translate(SPANISH_MARKS).replace("-", "\N{MINUS SIGN}")
    if isinstance(value, datetime):
        return f"{value:%d/%m/%Y %H:%M}"
    if isinstance(value, date):
        return f"{value.day:02}/{value.month:02}/{value.year}"
    return str(value)


def sentence(text: str) -> str:
    return text and text[0].upper() + text[1:].removesuffix(".") + "."


class Sentences(Wording):
    def __init__(self, parameters: Sequence[Mapping[str, Any]], through: date) -> None:
        super().__init__("es")
        self.parameters, self.through = parameters, through
        self.in_force: dict[date, dict[str, Decimal]] = {}

    def __call__(self, key: str, row: Mapping[str, Any], on: date | None = None) -> str:
        """The sentence of that key, with the row's figures and the thresholds of that day."""
        return sentence(self.clause(key, row, on))

    def clause(self, key: str, row: Mapping[str, Any], on: date | None = None) -> str:
        facts = ChainMap(dict(row), self.thresholds(on or self.through))
        return self.fill(self.code(*key.split(".")), facts.__getitem__)

    def thresholds(self, day: date) -> dict[str, Any]:
        if day not in self.in_force:
            # A name's earliest row also covers the days before it.
            earliest = {row["name"]: row["value"] for row in reversed(self.parameters)}
            begun = {row["name"]: row["value"] for row in self.parameters if row["valid_from"] <= day}
            self.in_force[day] = earliest | begun
        return self.in_force[day]

    def figure(self, name: str, value: Any) -> str:
        return shown(value) if isinstance(value, date) else super().figure(name, value)
