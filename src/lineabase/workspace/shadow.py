"""A copy of a workspace that costs no space, in which a run can do all its work and leave no trace.

What a run only reads, moves or deletes is linked. What it may write to is copied.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from lineabase.workspace import SHADOW_MARKER, SIMULATED_MARKER, Workspace, durable
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication
from lineabase.workspace.settings import FILE_NAME

NAME = "dry_run"
OWN_FOLDERS = ("models", "tests", "macros", "seeds", "expectations")
# A run makes these again, or does not need them.
SCRATCH = (NAME, "build", "taken", "reading", "spill", "spark-warehouse", "dbt/target", "dbt/sandbox", "plan.json")


@contextmanager
def shadow_of(workspace: Workspace) -> Iterator[Workspace]:
    """The caller holds the workspace's lock. The shadow lies in the store, since it has the reserve price too."""
    root = durable.fresh_folder(workspace.store / NAME)
    try:
        (root / SHADOW_MARKER).touch()
        (root / FILE_NAME).write_text(workspace.settings.text, encoding="utf-8", newline="")
        shadow = Workspace.open(root)
        if workspace.is_simulated:
            (root / SIMULATED_MARKER).touch()
        ledger = Ledger(workspace.archive)
        listed = {workspace.archive / file.archive_path for file in ledger.files}
        _mirror(workspace.inbox, shadow.inbox, lambda _: True)
        left_out = ["notices", "damaged", ".incoming"]
        _mirror(workspace.archive, shadow.archive, lambda path: path in listed or _is_data(path), left_out)
        # Of the notices it needs only what the ledger lists, which the run's checks would else find missing.
        for kept in ledger.kept.values():
            if kept.holds == "sent" and (workspace.archive / kept.path).is_file():
                (shadow.archive / kept.path).parent.mkdir(parents=True, exist_ok=True)
                _link(workspace.archive / kept.path, shadow.archive / kept.path)
        _mirror(workspace.store, shadow.store, _is_data, SCRATCH)
        _mirror(workspace.published, shadow.published, _is_data)
        for name in OWN_FOLDERS:
            if (workspace.root / name).is_dir():
                shutil.copytree(workspace.root / name, root / name, ignore_dangling_symlinks=True)
        if (last := Publication.current(shadow)) and last.location == str(workspace.root):
            replace(last, location=str(shadow.root)).save(shadow)
        yield shadow
    finally:
        shutil.rmtree(root, ignore_errors=True)


def _is_data(path: Path) -> bool:
    return path.suffix == ".parquet" or path.name == "marts.duckdb"


def _mirror(source: Path, target: Path, may_link: Callable[[Path], bool], left_out: Iterable[str] = ()) -> None:
    skipped = {source / name for name in left_out}
    for name, folders, files in os.walk(source):
        folder = Path(name)
        folders[:] = [child for child in folders if folder / child not in skipped]
        copy = target / folder.relative_to(source)
        copy.mkdir(parents=True, exist_ok=True)
        for path in (folder / file for file in files):
            if path not in skipped and path.is_file():
                (_link if may_link(path) else shutil.copy2)(path, copy / path.name)


def _link(source: Path, target: Path) -> None:
    """Only a symbolic link lets the run see that a file in the inbox is still open. Windows may refuse one."""
    try:
        target.symlink_to(source)
    except OSError:
        try:
            target.hardlink_to(source)
        except OSError:
            shutil.copy2(source, target)
