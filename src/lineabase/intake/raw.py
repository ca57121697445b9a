"""The raw store: each load as typed Parquet. It is a cache of the archive."""

from collections.abc import Iterable
from pathlib import Path

import duckdb

from lineabase.intake.file_reading import FileReader, ReadJob
from lineabase.intake.reader import FileRefused, ReadOptions
from lineabase.workspace import Workspace, durable, progress
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import ArchivedFile, Ledger, Load
from lineabase.workspace.sql import exact_path


def rows_path(workspace: Workspace, load_id: int) -> Path:
    return workspace.raw / f"{load_id}.parquet"


def texts_path(workspace: Workspace, load_id: int) -> Path:
    return workspace.raw / f"{load_id}.texts.parquet"


def scratch_path(workspace: Workspace, number: int) -> Path:
    """Where a file that is being read leaves its parts."""
    return workspace.store / "reading" / str(number)


def paths_of(workspace: Workspace, loads: Iterable[Load], kind: str) -> list[Path]:
    return [rows_path(workspace, load.load_id) for load in loads if load.kind == kind]


def parquet(paths: Iterable[Path], by_name: bool = False) -> str:
    options = "hive_partitioning = false" + (", union_by_name = true" if by_name else "")
    return f"read_parquet([{', '.join(map(exact_path, paths))}], {options})"


def verified_original(workspace: Workspace, file: ArchivedFile) -> Path:
    original = workspace.archive / file.archive_path
    if not original.is_file() or durable.sha256(original) != file.sha256:
        raise _not_the_original(original, file)
    return original


def restore_missing(
    workspace: Workspace, ledger: Ledger, con: duckdb.DuckDBPyConnection, reader: FileReader | None = None
) -> int:
    """Reads again, as they were read the first time, the archived files whose rows the store lacks."""
    stored = {path.name for path in workspace.raw.glob("*.parquet")}
    missing = [
        file for file in ledger.active_files if any(f"{load.load_id}.parquet" not in stored for load in file.loads)
    ]
    jobs = []
    for number, file in enumerate(missing):
        original, options = workspace.archive / file.archive_path, ReadOptions.as_recorded(file.options)
        if not original.is_file():
            raise _not_the_original(original, file)
        jobs.append(ReadJob(original, file.name, options, file.loads[0].load_id, scratch_path(workspace, number)))
    for done, (file, reading) in enumerate(zip(missing, (reader or FileReader(con)).read(jobs), strict=True)):
        progress.count(done, len(missing), "files")
        if reading.sha256 != file.sha256:
            raise _not_the_original(reading.job.path, file)
        if reading.problems:
            raise LineabaseError(
                f"{reading.job.path} was loaded once and is now refused: {FileRefused(reading.problems)}"
            )
        if [(part.kind, part.rows) for part in reading.parts] != [(load.kind, load.rows) for load in file.loads]:
            raise LineabaseError(
                f"{reading.job.path} no longer gives the rows that the ledger records; "
                "take it out with `lineabase withdraw`, and load it again"
            )
        for part in reading.parts:
            durable.move(reading.rows_path(part), rows_path(workspace, part.load_id))
    return len(missing)


def _not_the_original(original: Path, file: ArchivedFile) -> LineabaseError:
    return LineabaseError(
        f"{original} is missing or is not the file that was loaded (SHA-256 {file.sha256}); "
        "restore it from a backup, or take it out with `lineabase withdraw`"
    )
