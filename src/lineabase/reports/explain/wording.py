"""Sentences, headings and figures in English or Spanish. `wording.toml` holds the two side by side."""

import re
import tomllib
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from lineabase.reports.explain._citation import Citation

LANGUAGES = ("en", "es")
FIELD = re.compile(r"\{(\w+)(?::([\w.%]+))?\}")
# A name ends in its unit.
UNITS = {"_cop_kwh": "COP/kWh", "_cop_mwh": "COP/MWh", "_kwh": "kWh", "_cop": "COP"}
UNITS |= {"_usd_mwh": "USD/MWh", "cop_usd": "COP/USD"}
FRACTIONS = {"rrmse", "error"}
PLAIN_INTEGERS = {"line_number", "official_line_number"}


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


class Wording:
    def __init__(self, language: str) -> None:
        self.language = language

    def phrase(self, key: str) -> str:
        section, name = key.split(".")
        return catalogue()[section][name][LANGUAGES.index(self.language)]

    def code(self, section: str, code: object) -> str:
        """A mart's code in words, or as it is where it has none."""
        return self.phrase(f"{section}.{code}") if str(code) in catalogue().get(section, {}) else str(code)

    def fill(self, template: str, value_of: Callable[[str], Any]) -> str:
        """`{name}` is a value with its unit, `{name:%}` a percentage, and `{name:section}` a code in words."""

        def worded(field: re.Match[str]) -> str:
            name, style = field.groups()
            value = value_of(name)
            if value is None:
                return self.phrase("word.unknown")
            if style == "%":
                return self.percent(value)
            if style:
                return self.fill(self.code(style, value), value_of)
            unit = next((f" {unit}" for suffix, unit in UNITS.items() if name.endswith(suffix)), "")
            return self.figure(name, value) + unit

        return FIELD.sub(worded, template)

    def cell(self, column: str, value: Any) -> str:
        if value is None:
            return ""
        if column in FRACTIONS:
            return self.percent(value)
        is_code = isinstance(value, str) and not isinstance(value, Citation)
        return self.code(f"cell_{column}", value) if is_code else self.figure(column, value)

    def figure(self, name: str, value: Any) -> str:
        if isinstance(value, Citation):
            return value.label
        if isinstance(value, bool):
            return self.phrase("word.yes" if value else "word.no")
        if isinstance(value, datetime):
            return value.isoformat(" ", "seconds" if value.second else "minutes")
        if not isinstance(value, Decimal | int) or name in PLAIN_INTEGERS:
            return str(value)
        number = Decimal(value)
        if name.endswith("_cop_kwh") and number == round(number, 2):
            number = round(number, 2)
        elif name.endswith("_cop_kwh") or not name.endswith(("kwh", "_cop")):
            number = number.normalize()
        text = f"{number:,f}"
        return text.translate(str.maketrans(",.", ".,")) if self.language == "es" else text

    def percent(self, fraction: Decimal) -> str:
        exact = fraction * 100
        short = round(exact, 3)
        # 5.0001% must not read as the 5% that it exceeds.
        return self.figure("", exact if short == round(short, 1) else short) + "%"
