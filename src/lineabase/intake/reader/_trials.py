"""Tries the answers to a file's questions, so that advice is complete and has been seen to work.

Detection stops at its first question. Each answer is tried in turn, and so are the answers to the questions that it
brings, until the file gives plausible rows.
"""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import reduce
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.model import HOURS
from lineabase.intake.reader._read.writing import relation
from lineabase.intake.reader.outcome import FileRefused, Problem, ReadPart, counted
from lineabase.intake.reader.parts import read_parts
from lineabase.workspace.errors import UsageError
from lineabase.workspace.file_options import ReadOptions, merged
from lineabase.workspace.sql import identifier

# From worst to best. A choice that gives only the first is never offered.
NOTHING, ZEROS, PARTS, DAYS = range(4)
_SOUND = """line_problem IS NULL AND frontier_id IS NOT NULL AND year(date) BETWEEN 1995 AND 2099
    AND foreign_separators + non_numeric_values + negative_hours + conflicting_values = 0"""


@dataclass(frozen=True)
class Result:
    grade: int
    text: str

    @property
    def is_good(self) -> bool:
        """A file may well hold only a part of a day."""
        return self.grade >= PARTS


def figure(micro: int) -> str:
    return f"{Decimal(micro).scaleb(-6).normalize():,f}"


def result_of(parts: Sequence[tuple[ReadPart, str]], con: DuckDBPyConnection) -> Result:
    """Each part comes with SQL for its rows."""
    results = [_days(rows, con) if part.kind == "readings" else _first_row(part, rows, con) for part, rows in parts]
    return max(results, key=lambda result: result.grade)


def _days(rows: str, con: DuckDBPyConnection) -> Result:
    hours = f"[{', '.join(f'micro_{hour:02}' for hour in HOURS)}]"
    query = f"""
        SELECT date, values_off = 0, list_count({hours}), coalesce(list_sum({hours}), 0) AS total, is_register,
            is_estimated, count(DISTINCT frontier_id) OVER (), frontier_id, count_if(values_off = 0) OVER (),
            max(total) OVER () > 0, avg(({_SOUND})::INT) OVER (), list_position([h IS NULL FOR h IN {hours}], false)
        FROM {rows} QUALIFY {_SOUND} AND (values_off = 0 OR len(intervals) > 0 OR list_count({hours}) > 0)
        ORDER BY values_off <> 0, date, frontier_id, meter DESC LIMIT 1"""
    for row in con.execute(query).fetchall():
        day, is_whole, known, total, is_register, is_estimated, frontiers, frontier, days, has_energy, sound, first = (
            row
        )
        if sound < 0.3:
            break
        part = f"{counted(known, 'hour')} of {day}" + (f" from {first - 1:02}:00" if first else "")
        what = f"first whole day {day}" if is_whole else f"no whole day; {part}"
        notes = [
            f"{what}: {figure(total)} kWh",
            *["before the frontier's multiplier"] * bool(is_register),
            *["marked as estimated"] * bool(is_estimated),
            *[f"for {frontier!r} of {frontiers} frontiers"] * (frontiers > 1),
            *[f"{days:,} whole days in all"] * (days > 1),
        ]
        return Result(ZEROS if not has_energy and known else DAYS if is_whole else PARTS, ", ".join(notes))
    return Result(NOTHING, "its days have values that are missing, negative, repeated or no numbers")


def _first_row(part: ReadPart, rows: str, con: DuckDBPyConnection) -> Result:
    extract, count = EXTRACTS[part.kind], f"{counted(part.rows, 'row')} of {part.kind}"
    if extract.confidential or not part.rows:
        return Result(DAYS, count)
    names = [column.names[0] for column in extract.columns if column.type.family not in ("id", "ids", "text", "choice")]
    names = names or [extract.columns[0].names[0]]
    (row,) = con.execute(f"SELECT {', '.join(map(identifier, names))} FROM {rows} LIMIT 1").fetchall()
    shown = (
        f"{name} {f'{value.normalize():,f}' if isinstance(value, Decimal) else value}"
        for name, value in zip(names, row, strict=True)
        if value is not None
    )
    return Result(DAYS, f"{count}; the first has {', '.join(shown)}")


# A larger file is tried on its first lines.
_WHOLE_UP_TO = 1 << 20
_MAX_TRIALS, _MAX_TRIALS_OF_A_SAMPLE = 60, 24
_MAX_MEMBERS = 3

Answer = Mapping[str, Any]


@dataclass(frozen=True)
class _Solution:
    """Each question on the way, with the answer that was taken."""

    steps: tuple[tuple[Problem, Answer], ...]
    result: Result


@dataclass
class _Trials:
    path: Path
    name: str
    folder: Path
    options: ReadOptions
    con: DuckDBPyConnection
    sample: list[str] | None
    left: int
    # What refused the file in the end, when the likeliest answers were followed.
    dead_end: list[Problem] = field(default_factory=list)

    def solve(self, settings: Answer, problems: Sequence[Problem]) -> _Solution | None:
        """The first answers that give sound rows, or failing that the best that was found."""
        asked, best = problems[0], None
        if not all(problem.answers for problem in problems):
            self.dead_end = self.dead_end or [problem for problem in problems if not problem.answers]
            return None
        for answer in asked.answers:
            if (found := self.follow(settings, answer)) and (not best or found.result.grade > best.result.grade):
                best = _Solution(((asked, answer), *found.steps), found.result)
            if best and best.result.is_good:
                break
        return best

    def follow(self, settings: Answer, answer: Answer) -> _Solution | None:
        if self.left <= 0 or (tried := merged(settings, answer)) == settings:
            return None
        self.left -= 1
        try:
            options = replace(self.options, **merged(self.options.as_table(), tried))
            parts = read_parts(self.path, self.name, self.folder, 1, options, self.con, self.sample)
        except FileRefused as refusal:
            return self.solve(tried, refusal.problems)
        except UsageError:  # The file gave a value that no setting takes.
            return None
        result = result_of([(part, relation(self.folder / f"{part.load_id}.parquet")) for part in parts], self.con)
        if not result.grade:
            self.dead_end = self.dead_end or [
                Problem(None, None, f"with the likeliest answers, {result.text}", "Ask the sender to check the file")
            ]
        return _Solution((), result) if result.grade else None

    def asked(self, solution: _Solution, questions: list[Problem]) -> list[Problem]:
        """Other sheets or members may raise the first of the `questions` too, and one answer settles it for all."""
        found = [self.choices(solution, index) for index in range(len(solution.steps))]
        return found + [
            replace(each, answers=found[0].answers) for each in questions[1:] if each.cause == found[0].cause
        ]

    def choices(self, solution: _Solution, index: int) -> Problem:
        """That question, with the answer that was taken and then each other that works with the rest."""
        asked, taken = solution.steps[index]
        rest = _together(answer for at, (_, answer) in enumerate(solution.steps) if at != index)
        found = [(taken, solution.result)]
        for answer in (answer for answer in asked.answers if answer != taken):
            if (other := self.follow(rest, answer)) and other.result.grade >= solution.result.grade - 1:
                found.append((_together([answer, *(each for _, each in other.steps)]), other.result))
        return replace(asked, answers=tuple(a for a, _ in found), results=tuple(result.text for _, result in found))


def _together(answers: Iterable[Answer]) -> dict[str, Any]:
    return reduce(merged, answers, {})


def with_tried_answers(
    problems: list[Problem], path: Path, name: str, scratch: Path, options: ReadOptions, con: DuckDBPyConnection
) -> list[Problem]:
    """Every question that the file raises, with the answers that work. Where none does, it has no answers."""
    if not (questions := [problem for problem in problems if problem.answers]):
        return problems
    is_large = path.stat().st_size > _WHOLE_UP_TO
    members = list(dict.fromkeys(problem.member for problem in questions if problem.member))[:_MAX_MEMBERS]
    with tempfile.TemporaryDirectory(dir=scratch, prefix=".trying-") as folder:
        limit = _MAX_TRIALS_OF_A_SAMPLE if is_large else _MAX_TRIALS
        trials = _Trials(path, name, Path(folder), options, con, members if is_large else None, limit)
        solution = trials.solve({}, questions)
        if not solution and is_large:  # What an answer needs may be past the sample.
            trials = replace(trials, sample=None, left=4, dead_end=[])
            solution = trials.solve({}, questions)
        if solution:
            return [*(problem for problem in problems if not problem.answers), *trials.asked(solution, questions)]
    # Whose file it is no longer matters.
    left = (
        problem for problem in problems if not (trials.dead_end and problem.answers and problem.column == "frontier_id")
    )
    return list(dict.fromkeys((*trials.dead_end, *(replace(problem, answers=()) for problem in left))))
