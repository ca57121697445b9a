"""A statement's sentences and figures. What its own `wording.toml` lacks, it says as `explain` does."""

import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from lineabase.reports.explain.wording import LANGUAGES, Wording


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


class Words(Wording):
    def __call__(self, key: str, /, **values: Any) -> str:
        return self.fill(self.phrase(key), values.__getitem__)

    def phrase(self, key: str) -> str:
        section, name = key.split(".")
        own = catalogue().get(section, {}).get(name)
        return own[LANGUAGES.index(self.language)] if own else super().phrase(key)

    def code(self, section: str, code: object) -> str:
        is_own = str(code) in catalogue().get(section, {})
        return self.phrase(f"{section}.{code}") if is_own else super().code(section, code)

    def figure(self, name: str, value: Any) -> str:
        if isinstance(value, date) and self.language == "es":
            return f"{value:%d/%m/%Y}"
        return super().figure(name, value)

    def price(self, value: Decimal) -> str:
        """With every digit, and two decimals at least."""
        return self.figure("_cop_kwh", value)

    def percent(self, fraction: Decimal) -> str:
        return self.figure("", fraction * 100) + ("\N{NO-BREAK SPACE}%" if self.language == "es" else "%")

    def month(self, month: date) -> str:
        return self("word.month", number=month.month, year=str(month.year))
