"""Sentences and figures in English or Spanish. `wording.toml` holds the two side by side."""

import tomllib
from decimal import Decimal
from functools import cache
from importlib.resources import files

LANGUAGES = ("en", "es")


@cache
def catalogue() -> dict[str, dict[str, list[str] | str]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


class Wording:
    def __init__(self, language: str) -> None:
        self.language = language

    def __call__(self, key: str, /, **values: object) -> str:
        """A lone text is of the claim, which is in Spanish only."""
        section, name = key.split(".")
        entry = catalogue()[section][name]
        template = entry if isinstance(entry, str) else entry[LANGUAGES.index(self.language)]
        return template.format_map({name: self.value(value) for name, value in values.items()})

    def value(self, value: object) -> str:
        if value is None:
            return self("word.unknown")
        if not isinstance(value, Decimal | int):
            return str(value)
        text = f"{Decimal(value):,f}"
        return text.translate(str.maketrans(",.", ".,")) if self.language == "es" else text

    def cause(self, figure: str, cause: str) -> str:
        return self(f"{figure}.{cause}" if cause in catalogue()[figure] else f"cause.{cause}")
