"""Puts files into the archive. Nothing that is there is ever replaced by other content."""

import shutil
from pathlib import Path

from lineabase.workspace import Workspace, durable
from lineabase.workspace._kept import ROWS, Holds, Kept
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger

INCOMING = ".incoming"
_RESULTS: dict[Holds, str] = {
    "version": "versions/*/*/manifest.json",
    "restatements": "restatements/[0-9]*.parquet",
    "sent": "notices/[0-9]*/[0-9]*/notices.parquet",
}


def copy_in(workspace: Workspace, source: Path, number: int) -> Path:
    """A copy that no sender has open. It is the copy that is read, digested and kept."""
    copy = workspace.archive / INCOMING / str(number) / source.name
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, copy)
    return copy


def drop_incoming(workspace: Workspace) -> None:
    shutil.rmtree(workspace.archive / INCOMING, ignore_errors=True)


def keep_file(workspace: Workspace, copy: Path, archive_path: str, sha256: str) -> None:
    target = workspace.archive / archive_path
    if target.exists() and durable.sha256(target) != sha256:
        raise LineabaseError(f"{target} holds another file, and is never replaced; `lineabase verify` says what to do")
    durable.move(copy, target)


def keep_read(workspace: Workspace, source: Path, run_number: int, load_id: int, holds: Holds = "rows") -> Kept:
    """Copies what was read from a load. Its name has its digest, since load ids come round again after a restore."""
    (workspace.archive / INCOMING).mkdir(parents=True, exist_ok=True)
    copy = shutil.copyfile(source, workspace.archive / INCOMING / "read.parquet")
    sha256, label = durable.sha256(copy), load_id if holds == "rows" else f"{load_id}.{holds}"
    kept = Kept(f"{ROWS}/{run_number:06d}/{label}.{sha256[:16]}.parquet", sha256, holds, load_id)
    durable.move(copy, workspace.archive / kept.path)
    return kept


def unlisted_results(workspace: Workspace, ledger: Ledger) -> list[Kept]:
    """The closed versions, restatements and notices that the ledger does not list yet."""
    return [
        Kept(name, durable.sha256(path), holds)
        for holds, pattern in _RESULTS.items()
        for path in sorted(workspace.archive.glob(pattern))
        if (name := path.relative_to(workspace.archive).as_posix()) not in ledger.kept or name in ledger.lost
    ]


def list_results(workspace: Workspace, ledger: Ledger) -> None:
    if results := unlisted_results(workspace, ledger):
        ledger.record("kept", kept=results)
