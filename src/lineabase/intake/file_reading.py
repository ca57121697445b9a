"""Reading a file as a job that this process or another machine can do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from lineabase.intake.reader import FileRefused, Problem, ReadOptions, ReadPart, read_file
from lineabase.workspace import durable


@dataclass(frozen=True)
class Reading:
    """A file's parts, or the problems that refuse it."""

    job: "ReadJob"
    sha256: str
    parts: list[ReadPart]
    problems: list[Problem]

    def rows_path(self, part: ReadPart) -> Path:
        return self.job.scratch / f"{part.load_id}.parquet"


@dataclass(frozen=True)
class ReadJob:
    path: Path
    name: str
    options: ReadOptions
    first_load_id: int
    scratch: Path

    def run(self, con: duckdb.DuckDBPyConnection) -> Reading:
        durable.fresh_folder(self.scratch)
        try:
            parts, problems = self._parts(con), []
        except FileRefused as refusal:
            parts, problems = [], refusal.problems
        return Reading(self, durable.sha256(self.path), parts, problems)

    def _parts(self, con: duckdb.DuckDBPyConnection) -> list[ReadPart]:
        return read_file(self.path, self.name, self.scratch, self.first_load_id, self.options, con)


class FileReader:
    """Reads in this process, a file at a time."""

    files_at_once = 1

    def __init__(self, con: duckdb.DuckDBPyConnection) -> None:
        self.con = con
        self.remarks: list[str] = []

    def read(self, jobs: Sequence[ReadJob]) -> Iterator[Reading]:
        """In the order of the jobs."""
        return (job.run(self.con) for job in jobs)

    def close(self) -> None:
        """Ends whatever it started in order to read."""
