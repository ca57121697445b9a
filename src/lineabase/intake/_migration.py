"""Brings an archive of a release that kept no rows up to the present format. It only appends to the ledger.

Each file is read once more by the released reader, and counts as done with its own line, so the work can be killed at
any moment. The old store is not used: it knew its rows only by number, so they may be of another file.
"""

import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import duckdb

from lineabase.intake import _keeping
from lineabase.intake.file_reading import FileReader, ReadJob
from lineabase.intake.reader import FileRefused, ReadOptions, ReadPart
from lineabase.workspace import Workspace, durable, progress
from lineabase.workspace._findings import DamageError, Finding
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import ArchivedFile, Ledger


@dataclass(frozen=True)
class _ReleasedJob(ReadJob):
    def _parts(self, con: duckdb.DuckDBPyConnection) -> list[ReadPart]:
        from lineabase.compat.released_reader import read_file

        return read_file(self.path, self.name, self.scratch, self.first_load_id, self.options, con)


def migrate(workspace: Workspace, ledger: Ledger, reader: FileReader) -> int:
    """Returns the number of files whose rows it kept. A withdrawn file never counts again, and needs none."""
    files = [file for file in ledger.active_files if any(load.load_id not in ledger.rows for load in file.loads)]
    if files:
        # An earlier release could leave a whole build there.
        shutil.rmtree(workspace.store / "last_audited", ignore_errors=True)
    jobs: list[ReadJob] = []
    for number, file in enumerate(files):
        if not (original := workspace.archive / file.archive_path).is_file():
            raise _not_the_original(file, is_missing=True)
        options, scratch = ReadOptions.as_recorded(file.options), workspace.store / "reading" / str(number)
        jobs.append(_ReleasedJob(original, file.name, options, file.loads[0].load_id, scratch))
    for done, (file, reading) in enumerate(zip(files, reader.read(jobs), strict=True)):
        progress.count(done, len(files), "files")
        if reading.sha256 != file.sha256:
            raise _not_the_original(file, is_missing=False)
        found = [(part.load_id, part.kind, part.member, part.rows, part.asic_version) for part in reading.parts]
        if found != [(load.load_id, load.kind, load.member, load.rows, load.asic_version) for load in file.loads]:
            why = f": {FileRefused(reading.problems)}" if reading.problems else "."
            raise LineabaseError(
                f"{reading.job.path} no longer gives the rows that the ledger records{why} "
                "Take it out with `lineabase withdraw`, and load it again."
            )
        kept = [
            _keeping.keep_read(workspace, reading.rows_path(part), file.run_number, part.load_id)
            for part in reading.parts
        ]
        ledger.record("kept", archive_path=file.archive_path, kept=kept)
        shutil.rmtree(reading.job.scratch)
    _keeping.list_results(workspace, ledger)
    return len(files)


def released_line_texts(
    workspace: Workspace, file: ArchivedFile, member: str | None, lines: Collection[int], con: duckdb.DuckDBPyConnection
) -> dict[int, str]:
    """Which lines are rejected is known only once they are judged, so this part of the migration comes then."""
    from lineabase.compat.released_reader import line_texts

    original: Path = workspace.archive / file.archive_path
    scratch = durable.fresh_folder(workspace.store / "reading")
    return line_texts(original, file.name, member, ReadOptions.as_recorded(file.options), lines, scratch, con)


def _not_the_original(file: ArchivedFile, is_missing: bool) -> DamageError:
    facts = {"sha256": file.sha256}
    return DamageError([Finding("file_without_rows", f"archive/{file.archive_path}", facts, is_missing)])
