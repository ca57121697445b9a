"""Loads files from where they are into a workspace that will not be kept, so nothing is moved or archived."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from lineabase.intake import raw
from lineabase.intake.disagreements import Disagreement, disagreements
from lineabase.intake.file_reading import Reading, ReadJob
from lineabase.intake.inbox import _load_order
from lineabase.intake.reader import Problem, ReadOptions
from lineabase.intake.reader.outcome import counted
from lineabase.workspace import Workspace, clock, durable
from lineabase.workspace.errors import UsageError
from lineabase.workspace.file_options import options_for
from lineabase.workspace.ledger import ArchivedFile, Ledger, Load

if TYPE_CHECKING:
    import pandas as pd

SHOWN_PROBLEMS = 5


@dataclass(frozen=True)
class GivenFile:
    path: Path
    # As messages name it.
    label: str
    # The path that it would have under inbox/, which gives its kind.
    name: str
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class Refusal:
    file: GivenFile
    problems: list[Problem]

    def with_keywords(self) -> str:
        """For a caller in Python, whose settings are keyword arguments."""
        lines = [f"{self.file.label} was refused:"]
        for problem in self.problems[:SHOWN_PROBLEMS]:
            calls = (", ".join(f"{name}={value!r}" for name, value in answer.items()) for answer in problem.answers)
            lines += [f"  {problem}", *([f"  Pass {' or '.join(calls)}"] if problem.answers else [])]
        return "\n".join(lines)


def files_in(paths: Sequence[Path]) -> list[Path]:
    """Each file, and those in each folder."""
    files = []
    for path in paths:
        if path.is_dir():
            inside = sorted(each for each in path.rglob("*") if each.is_file() and not each.name.startswith("."))
            if not inside:
                raise UsageError(f"there is no file in the folder {path}")
            files += inside
        elif path.is_file():
            files.append(path)
        else:
            raise UsageError(f"there is no file {path}")
    return files


def options_with(files_table: Mapping[str, Any], name: str, given: Mapping[str, Any]) -> ReadOptions:
    """The settings `given` with the call go before those of lineabase.toml."""
    in_file = options_for(files_table, name)
    return replace(ReadOptions.from_mapping(in_file.to_mapping() | dict(given)), patterns=in_file.patterns)


def given_frame(frame: "pd.DataFrame | pd.Series[Any]", folder: Path, settings: Mapping[str, Any]) -> GivenFile:
    """As Parquet, for the reader that every file goes through. An index of times, or one with a name, is a column."""
    import pandas as pd

    table = frame.to_frame(frame.name or "value") if isinstance(frame, pd.Series) else frame
    if isinstance(table.columns, pd.MultiIndex) or table.columns.has_duplicates:
        raise UsageError("each column of the frame needs one name of its own; flatten or rename them")
    if isinstance(table.index, pd.PeriodIndex):
        table = table.set_axis(table.index.to_timestamp().rename("interval_start"))
    if isinstance(table.index, pd.DatetimeIndex) and table.index.name is None:
        table = table.rename_axis("timestamp")
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    table = (table.reset_index(named) if named else table).rename(columns=str)
    # Parquet has one type a column, and a stray word among numbers should spoil only its day.
    mixed = [name for name in table.columns if "mixed" in pd.api.types.infer_dtype(table[name])]
    table.astype(dict.fromkeys(mixed, "string")).to_parquet(path := folder / "frame.parquet", index=False)
    return GivenFile(path, "the frame", f"readings/{path.name}", ReadOptions.from_mapping(settings))


class Loader:
    def __init__(self, workspace: Workspace, con: duckdb.DuckDBPyConnection) -> None:
        self.workspace, self.con, self.ledger = workspace, con, Ledger(workspace.archive)
        self.refusals: list[Refusal] = []
        self.remarks: list[str] = []
        self._run_number = self.ledger.last_run_number + 1

    def load(self, files: Sequence[GivenFile], lone_id: str | None = None, kinds: Collection[str] = ()) -> None:
        """In the inbox's order. A file of one frontier that names none is of `lone_id`, if that is given.

        With `kinds`, a table of any other kind is left out.
        """
        for file in sorted(files, key=lambda file: _load_order(file.name)):
            reading = self._read(file)
            if lone_id and _lacks_only_an_id(reading.problems):
                file = replace(file, options=replace(file.options, frontier_id=lone_id))
                reading = self._read(file)
                reading = replace(reading, problems=[*map(_or_of_several_frontiers, reading.problems)])
            if reading.problems:
                self.refusals.append(Refusal(file, reading.problems))
                continue
            for kind in {part.kind for part in reading.parts} - set(kinds) if kinds else ():
                self.remarks.append(f"{file.label}: its table of {kind} was left out, since only a run uses that")
            if parts := [part for part in reading.parts if not kinds or part.kind in kinds]:
                self._keep(file, replace(reading, parts=parts))

    def paths(self, kind: str) -> list[Path]:
        return raw.paths_of(self.workspace, self.ledger.active_loads, kind)

    def disagreements(self) -> Iterator[str]:
        for earlier, later, found in self._disagreeing():
            yield (
                f"{earlier} and {later} disagree on {counted(found.count, 'day')} (first {found.example}); "
                "the second file takes precedence where it is usable"
            )

    def _disagreeing(self) -> Iterator[tuple[str, str, Disagreement]]:
        """A later settlement version is expected to differ."""
        loads = {load.load_id: (file.name, load.asic_version) for file in self.ledger.files for load in file.loads}
        for found in disagreements("readings", self.paths("readings"), self.con):
            (earlier, version), (later, next_version) = loads[found.earlier_load_id], loads[found.later_load_id]
            if len({version, next_version} - {None}) < 2:
                yield earlier, later, found

    def _read(self, file: GivenFile) -> Reading:
        scratch = raw.scratch_path(self.workspace, 0)
        return ReadJob(file.path, file.name, file.options, self.ledger.next_load_id, scratch).run(self.con)

    def _keep(self, file: GivenFile, reading: Reading) -> None:
        for part in reading.parts:
            durable.move(reading.rows_path(part), raw.rows_path(self.workspace, part.load_id))
            self.remarks += [f"{file.label}: {warning}" for warning in part.warnings]
        loads = tuple(
            Load(part.load_id, part.kind, part.member, part.rows, part.asic_version) for part in reading.parts
        )
        now, options = clock.now().isoformat(" "), file.options.to_mapping()
        self.ledger.record_file(ArchivedFile(file.label, self._run_number, reading.sha256, now, options, loads))


def _or_of_several_frontiers(problem: Problem) -> Problem:
    """Where a file was taken for one frontier's, a column that tells its lines apart most likely names several."""
    if not (problem.column and any("where" in answer for answer in problem.answers)):
        return problem
    remedy = "Say that the column names the frontier, which rows to take, or that it does not matter"
    return replace(problem, remedy=remedy, answers=({"columns": {"frontier_id": problem.column}}, *problem.answers))


def _lacks_only_an_id(problems: Sequence[Problem]) -> bool:
    """Not where some column may hold the ids, nor in several sheets or members, which may be of several meters."""
    asked = [problem for problem in problems if problem.column == "frontier_id" and problem.answers]
    members = {problem.member for problem in problems}
    return len(asked) == len(members) == 1 and list(asked[0].answers[0]) == ["frontier_id"]
