"""What `precheck` and `draft` have to say, in English or Spanish. `wording.toml` holds the two side by side."""

import textwrap
import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

from lineabase.reports.explain.wording import LANGUAGES, Wording
from lineabase.workspace.text import printable

WIDTH = 110


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


class Words(Wording):
    """With the entries of `explain` for whatever has none here."""

    def phrase(self, key: str) -> str:
        section, name = key.split(".")
        own = catalogue().get(section, {}).get(name)
        return own[LANGUAGES.index(self.language)] if own else super().phrase(key)

    def code(self, section: str, code: object) -> str:
        return self.phrase(f"{section}.{code}") if code in catalogue().get(section, {}) else super().code(section, code)

    def say(self, key: str, /, **facts: object) -> str:
        return self.fill(self.phrase(key), facts.__getitem__)


@dataclass(frozen=True)
class Note:
    """A sentence by its key in wording.toml, with its facts."""

    key: str
    facts: dict[str, Any] = field(default_factory=dict)

    def said(self, language: str) -> str:
        return Words(language).say(self.key, **self.facts)

    def as_row(self, language: str) -> dict[str, Any]:
        return {"code": self.key.partition(".")[2], **self.facts, "message": self.said(language)}


def bullet(sentence: str, depth: int = 1) -> list[str]:
    indent = "  " * depth
    return textwrap.wrap(
        printable(sentence),
        WIDTH,
        initial_indent=f"{indent}- ",
        subsequent_indent=f"{indent}  ",
        break_on_hyphens=False,
        break_long_words=False,
    )
