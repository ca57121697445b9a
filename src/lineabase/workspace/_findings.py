"""A damaged or missing thing in a workspace, in words, with its remedy."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.text import printable

LANGUAGES = ("en", "es")
FIELDS = ("code", "path", "problem", "remedy")
_SHOWN = 10


@dataclass(frozen=True)
class Finding:
    # A table of findings.toml.
    code: str
    # From the workspace's folder.
    path: str
    facts: Mapping[str, object] = field(default_factory=dict)
    is_missing: bool = False

    @property
    def stops_a_run(self) -> bool:
        return bool(_wording()[self.code].get("stops_a_run"))

    @property
    def is_normal_during_a_run(self) -> bool:
        return bool(_wording()[self.code].get("normal_during_a_run"))

    def described(self, lang: str = "en") -> dict[str, str]:
        words, at = _wording()[self.code], LANGUAGES.index(lang)
        problem = _wording()["missing"] if self.is_missing else words["problem"]
        told = (text[at].format(**self.facts) for text in (problem, words["remedy"]))
        return dict(zip(FIELDS, (self.code, printable(self.path), *map(printable, told)), strict=True))

    def __str__(self) -> str:
        return "{path} {problem}. {remedy}".format(**self.described())


class DamageError(LineabaseError):
    """The record is not as it was written. Trying again changes nothing."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(findings)
        self.findings = findings

    def __str__(self) -> str:
        # A dry run rewrites the arguments.
        return self.args[0] if isinstance(self.args[0], str) else "\n".join(listed(self.findings))


def listed(findings: Sequence[Finding]) -> list[str]:
    more = [f"and {len(findings) - _SHOWN:,} more; `lineabase verify` lists them"] if len(findings) > _SHOWN else []
    return [*map(str, findings[:_SHOWN]), *more]


def phrase(key: str, lang: str, **facts: object) -> str:
    text: str = _wording()[key][LANGUAGES.index(lang)]
    return text.format(**facts)


@cache
def _wording() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("findings.toml").read_text(encoding="utf-8"))
