"""The block of settings that a refusal offers, ready to paste into lineabase.toml."""

import glob
import json
import re
from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import count
from typing import Any

from lineabase.intake.reader.outcome import Problem
from lineabase.workspace.file_options import ReadOptions, merged

# What advice gives as the frontier of a file that names none.
PLACEHOLDER_ID = "Frt00000"


def settings_block(problems: Iterable[Problem], name: str, options: ReadOptions) -> list[str]:
    """Its lines; none where no setting would help. Each other answer is a comment under the line that it replaces."""
    by_answer = {repr(problem.answers): problem for problem in reversed(list(problems)) if problem.answers}
    questions = list(reversed(by_answer.values()))
    if not (settings := first_choice(questions)):
        return []
    below: dict[str, list[str]] = {key: [] for key in settings}
    for asked in questions:
        rest = first_choice(other for other in questions if other is not asked)
        for rank, answer in enumerate(asked.answers[1:], start=1):
            key, changed = next(iter(asked.answers[0])), merged(rest, answer)
            first, *more = _pairs({each: changed[each] for each in (*answer, key) if each in changed})
            result = f"  # {_one_line(asked.results[rank])}" if asked.results else ""
            below[key] += [f"# or: {first}{result}", *(f"#     {pair}" for pair in more)]
    if settings.get("frontier_id") == PLACEHOLDER_ID:
        below["frontier_id"].insert(0, "# The file names no frontier: write its id in place of this one.")
    lines = ["Check this against the file, then add it to lineabase.toml:", "", table_heading(name, options)]
    for key, pair in zip(settings, _pairs(settings), strict=True):
        lines += [pair, *below[key]]
    return lines + [f"# As written, it gave: {_one_line(result)}" for result in questions[0].results[:1]]


def first_choice(problems: Iterable[Problem]) -> dict[str, Any]:
    return reduce(merged, (problem.answers[0] for problem in problems if problem.answers), {})


def table_heading(name: str, options: ReadOptions) -> str:
    """TOML allows a table once, and an earlier answer may be under this very name."""
    pattern = next(each for stars in count() if (each := glob.escape(name) + "*" * stars) not in options.patterns)
    return f"[files.{_toml(pattern)}]"


def as_toml(name: str, options: ReadOptions, settings: Mapping[str, object]) -> list[str]:
    return [table_heading(name, options), *_pairs(settings)]


def _pairs(settings: Mapping[str, object]) -> list[str]:
    return [
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(item)}"
        for key, item in settings.items()
    ]


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", text)


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
