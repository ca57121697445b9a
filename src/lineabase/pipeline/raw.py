"""The raw store: each load as typed Parquet. It is a cache of the archive."""

from collections.abc import Iterable
from pathlib import Path

import duckdb

from lineabase import durable
from lineabase.errors import LineabaseError
from lineabase.ledger import ArchivedFile, Ledger, Load
from lineabase.reader import FileRefused, ReadOptions, read_file
from lineabase.sql import exact_path
from lineabase.workspace import Workspace


def rows_path(workspace: Workspace, load_id: int) -> Path:
    return workspace.raw / f"{load_id}.parquet"


def texts_path(workspace: Workspace, load_id: int) -> Path:
    return workspace.raw / f"{load_id}.texts.parquet"


def paths_of(workspace: Workspace, loads: Iterable[Load], kind: str) -> list[Path]:
    return [rows_path(workspace, load.load_id) for load in loads if load.kind == kind]


def parquet(paths: Iterable[Path]) -> str:
    return f"read_parquet([{', '.join(map(exact_path, paths))}], hive_partitioning = false)"


def verified_original(workspace: Workspace, file: ArchivedFile) -> Path:
    original = workspace.archive / file.archive_path
    if not original.is_file() or durable.sha256(original) != file.sha256:
        raise LineabaseError(
            f"{original} is missing or is not the file that was loaded (SHA-256 {file.sha256}); "
            "restore it from a backup, or take it out with `lineabase withdraw`"
        )
    return original


def restore_missing(workspace: Workspace, ledger: Ledger, con: duckdb.DuckDBPyConnection) -> int:
    """Reads again, as they were read the first time, the archived files whose rows the store lacks."""
    missing = [
        file
        for file in ledger.active_files
        if not all(rows_path(workspace, load.load_id).exists() for load in file.loads)
    ]
    for file in missing:
        scratch = durable.fresh_folder(workspace.store / "reading")
        original, options = verified_original(workspace, file), ReadOptions.from_mapping(file.options)
        try:
            parts = read_file(original, file.name, scratch, file.loads[0].load_id, options, con)
        except FileRefused as refusal:
            raise LineabaseError(f"{original} was loaded once and is now refused: {refusal}") from None
        for part in parts:
            durable.move(scratch / f"{part.load_id}.parquet", rows_path(workspace, part.load_id))
    return len(missing)
