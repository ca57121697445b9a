"""The block of settings that a refusal offers, ready to paste into lineabase.toml."""

import glob
import json
import re
from collections.abc import Iterable, Mapping
from itertools import count

from lineabase.intake.reader.outcome import Problem
from lineabase.workspace.file_options import ReadOptions


def settings_block(problems: Iterable[Problem], name: str, options: ReadOptions) -> list[str]:
    """Its lines; none where no setting would help. Each other answer to a question is a comment under the likeliest."""
    settings: dict[str, object] = {}
    others: dict[str, list[str]] = {}
    for problem in problems:
        for rank, answer in enumerate(problem.answers):
            for key, value in answer.items():
                if rank:
                    others.setdefault(next(iter(problem.answers[0])), []).append(f"# or: {key} = {_toml(value)}")
                elif isinstance(value, Mapping) and isinstance(earlier := settings.get(key), Mapping):
                    settings[key] = {**value, **earlier}
                else:
                    settings.setdefault(key, value)
    if not settings:
        return []
    # TOML allows a table once, and an earlier answer may be under this very name.
    pattern = next(each for stars in count() if (each := glob.escape(name) + "*" * stars) not in options.patterns)
    lines = ["Check this against the file, then add it to lineabase.toml:", "", f"[files.{_toml(pattern)}]"]
    for key, value in settings.items():
        lines += [f"{key} = {_toml(value)}", *dict.fromkeys(others.get(key, ()))]
    return lines


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (
            f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(item)}"
            for key, item in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
