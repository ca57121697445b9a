"""A note on a baseline, which can be said in either language."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, Self

from lineabase.reports.explain.wording import LANGUAGES, Wording


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


class Caution(str):
    """As text, it is the English sentence of its key under [caution] in wording.toml."""

    key: str
    facts: dict[str, Any]

    def __new__(cls, key: str, /, **facts: Any) -> Self:
        caution = super().__new__(cls, _said(key, facts, Wording("en")))
        caution.key, caution.facts = key, facts
        return caution

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.key,), self.facts

    def said(self, wording: Wording) -> str:
        return _said(self.key, self.facts, wording)


def counted(noun: str, count: int) -> Caution:
    return Caution(noun if count == 1 else f"{noun}s", count=count)


def _said(key: str, facts: dict[str, Any], wording: Wording) -> str:
    def value_of(name: str) -> Any:
        value = facts[name]
        return value.said(wording) if isinstance(value, Caution) else value

    return wording.fill(catalogue()["caution"][key][LANGUAGES.index(wording.language)], value_of)
