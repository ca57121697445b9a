"""Reads a first load's many or large files in worker processes. A day's few files are read in this one."""

import importlib
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb

from lineabase.intake.file_reading import FileReader, Reading, ReadJob
from lineabase.intake.inbox import files_under
from lineabase.workspace import Workspace, database
from lineabase.workspace.processes import CANNOT_START, Workers

# Starting the workers takes about as long as reading either of these.
MANY_FILES = 100
MANY_BYTES = 128 << 20
MOST_WORKERS = 4
# Of the memory limit. Half is the worker's DuckDB's, and half is left for its batches of lines.
MEGABYTES_A_WORKER = 512


class ParallelReader(FileReader):
    def __init__(self, workspace: Workspace, con: duckdb.DuckDBPyConnection) -> None:
        super().__init__(con)
        engine, self._root = workspace.settings.engine, workspace.root
        cores = engine.threads or os.cpu_count() or 1
        self._count = min(cores, MOST_WORKERS, int(engine.memory_megabytes // MEGABYTES_A_WORKER))
        self._megabytes = int(engine.memory_megabytes) // max(2 * self._count, 1)
        self._workers: Workers | None = None
        if self._pays_for([arrival.stamp[0] for arrival in files_under(workspace.inbox)]):
            self.files_at_once = MANY_FILES

    def read(self, jobs: Sequence[ReadJob]) -> Iterator[Reading]:
        """A file that a worker could not read, with its share of the memory, is read here with all of it."""
        if not self._workers and self._pays_for([job.path.stat().st_size for job in jobs]):
            with suppress(*CANNOT_START):
                self._workers = Workers(self._count, _import_reader)
        for job, future in zip(jobs, [self._submit(job) for job in jobs], strict=True):
            reading = None
            with suppress(BrokenProcessPool, MemoryError, duckdb.OutOfMemoryException):
                reading = future.result() if future else None
            yield reading or job.run(self.con)

    def close(self) -> None:
        if self._workers:
            self._workers.close()

    def _pays_for(self, sizes: Sequence[int]) -> bool:
        """A worker takes a whole file, so the largest gains nothing."""
        return self._count > 1 and (len(sizes) >= MANY_FILES or sum(sizes) - max(sizes, default=0) >= MANY_BYTES)

    def _submit(self, job: ReadJob) -> Future[Reading] | None:
        with suppress(BrokenProcessPool):
            return self._workers.submit(_read, self._root, self._megabytes, job) if self._workers else None
        return None


def _import_reader() -> None:
    importlib.import_module("lineabase.intake.reader.parts")


@cache
def _connection(root: Path, megabytes: int) -> duckdb.DuckDBPyConnection:
    con = database.connect(Workspace.open(root))
    con.execute(f"set memory_limit = '{megabytes}MB'")
    return con


def _read(root: Path, megabytes: int, job: ReadJob) -> Reading:
    return job.run(_connection(root, megabytes))
