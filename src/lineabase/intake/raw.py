"""The raw store: a working copy of each load's rows, with what was derived from them. It is a cache of the archive."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import duckdb

from lineabase.intake import _keeping, _migration
from lineabase.intake.file_reading import FileReader
from lineabase.workspace import Workspace, durable, progress
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._findings import DamageError, Finding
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
        facts = {"sha256": file.sha256}
        raise DamageError([Finding("file", f"archive/{file.archive_path}", facts, not original.exists())])
    return original


def restore_missing(
    workspace: Workspace,
    ledger: Ledger,
    con: duckdb.DuckDBPyConnection,
    reader: FileReader | None = None,
    thorough: bool = False,
) -> int:
    """Makes the store hold the archive's rows and no others. Returns the number of files whose rows it lacked."""
    _migration.migrate(workspace, ledger, reader or FileReader(con))
    digests = DigestCache(workspace, thorough)
    stored = _drop_foreign(workspace, ledger, digests)
    missing = [file for file in ledger.active_files if any(load.load_id not in stored for load in file.loads)]
    for done, file in enumerate(missing):
        progress.count(done, len(missing), "files")
        for load in file.loads:
            if load.load_id not in stored:
                _copy_from_archive(workspace, ledger, file, load, digests)
    digests.save()
    _keeping.drop_incoming(workspace)
    return len(missing)


def _note_derived(workspace: Workspace) -> None:
    """After a step that may have written verdicts or packs. The next run drops any that was not noted."""
    digests = DigestCache(workspace)
    for path in workspace.raw.rglob("*.*.parquet"):
        digests.of(path)
    digests.save()


def _drop_foreign(workspace: Workspace, ledger: Ledger, digests: DigestCache) -> set[int]:
    """Deletes what is damaged, or was made from other rows under the same load id. Returns the loads that are left."""
    paths = list(workspace.raw.rglob("*.parquet"))
    noted = {path: digests.noted(path) for path in paths}
    expected = {rows_path(workspace, load_id): kept for load_id, kept in ledger.rows.items()}
    sound = {path for path in paths if path in expected and digests.has(path, expected[path].sha256)}
    # Only of these is it known that they were the same rows when the rest was derived.
    unmoved = {path.stem for path in sound if noted[path] == expected[path].sha256}
    for path in paths:
        if path in sound:
            continue
        # A pack is named for its members' content.
        is_of_sound_rows = path.parent != workspace.raw or path.name.partition(".")[0] in unmoved
        if not (is_of_sound_rows and (sha256 := noted[path]) and digests.has(path, sha256)):
            path.unlink()
    return {int(path.stem) for path in sound}


def _copy_from_archive(
    workspace: Workspace, ledger: Ledger, file: ArchivedFile, load: Load, digests: DigestCache
) -> None:
    """A copy and not a link, so that nothing which happens to the store reaches the archive."""
    kept, target = ledger.rows[load.load_id], rows_path(workspace, load.load_id)
    source, partial = workspace.archive / kept.path, target.with_suffix(".partial")
    workspace.raw.mkdir(parents=True, exist_ok=True)
    if not source.is_file() or durable.sha256(shutil.copyfile(source, partial)) != kept.sha256:
        facts = {"file": f"archive/{file.archive_path}"}
        raise DamageError([Finding("rows", f"archive/{kept.path}", facts, not source.exists())])
    durable.move(partial, target)
    digests.note(target, kept.sha256)
