"""Reads files on Spark's executors, which write the raw Parquet themselves. Only counts and problems come back."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import duckdb

from lineabase.calculation import spark
from lineabase.intake.file_reading import FileReader, Reading, ReadJob
from lineabase.intake.inbox import Arrival
from lineabase.workspace import Workspace, database
from lineabase.workspace.digests import files_digest


class ExecutorReader(FileReader):
    files_at_once = 500

    def __init__(self, workspace: Workspace, con: duckdb.DuckDBPyConnection) -> None:
        super().__init__(con)
        self.workspace = workspace

    def read(self, jobs: Sequence[ReadJob]) -> Iterator[Reading]:
        """A file that no executor could read is read here, and a remark says why."""
        outcomes = self._on_executors(jobs) if jobs else []
        if obstacles := [outcome for outcome in outcomes if isinstance(outcome, str)]:
            self.remarks.append(f"{len(obstacles)} file(s) read on the driver, not on Spark: {obstacles[0]}")
        for job, outcome in zip(jobs, outcomes, strict=True):
            yield job.run(self.con) if isinstance(outcome, str) else outcome

    def _on_executors(self, jobs: Sequence[ReadJob]) -> list[Reading | str]:
        context = spark.start(self.workspace, sum(job.path.stat().st_size for job in jobs)).sparkContext
        limits, code = database.limits(self.workspace), reader_digest()
        tasks = [(job, Arrival.of(job.path, job.path.parent), limits, code) for job in jobs]
        try:
            return context.parallelize(tasks, len(tasks)).map(lambda task: read_on_executor(*task)).collect()
        except Exception:  # Py4J and PySpark share no base class.
            return [f"the executors' Python failed; install lineabase there, or see {spark.LOG_NAME}"] * len(jobs)


def read_on_executor(job: ReadJob, seen: Arrival, limits: dict[str, str], driver_code: str) -> Reading | str:
    """The reading, or why this machine cannot make it."""
    if reader_digest() != driver_code:
        return "an executor has another version of lineabase; install the driver's there"
    if seen.has_changed():
        return f"an executor does not see the same {job.path}; mount the workspace there"
    try:
        with (
            tempfile.TemporaryDirectory() as spill,
            duckdb.connect(config={**limits, "temp_directory": spill}) as con,
        ):
            con.execute("set enable_progress_bar = false")
            return job.run(con)
    except (OSError, MemoryError, duckdb.Error) as error:
        return f"an executor failed on {job.name}: {error}"


def reader_digest() -> str:
    """Identifies the code that decides what a file means."""
    package = Path(__file__).parents[1] / "intake"
    return files_digest([*package.glob("reader/**/*.py"), *package.glob("extracts/*.py")])
