"""A portal's folder, which is never public and is replaced whole."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from lineabase.reports.pages._file_names import file_name
from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import UsageError


def folder_of(workspace: Workspace, agent_id: str) -> Path:
    folder = workspace.root / "portals" / file_name(agent_id)
    if folder.resolve().is_relative_to(workspace.site.resolve()):
        raise UsageError(f"{folder} leads into {workspace.site}, which is public; remove the link that joins them")
    if folder.is_symlink() or folder.is_file():
        raise UsageError(f"{folder} is a link or a file, and a portal's folder is replaced whole; move it away")
    if folder.exists() and folder.name not in (path.name for path in folder.parent.iterdir()):
        raise UsageError(
            f"this file system ignores case, so {folder} would replace the portal of another agent whose id differs "
            "only in case"
        )
    return folder


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """An empty folder that takes the other's place if the block ends well."""
    new, old = (folder.with_name(f".{folder.name}.{state}") for state in ("new", "old"))

    def tidy() -> None:
        if old.exists() and not folder.exists():
            old.rename(folder)
        for aside in filter(Path.exists, (new, old)):
            shutil.rmtree(aside)

    folder.parent.mkdir(exist_ok=True)
    with FileLock(folder.parent / ".lock"):
        tidy()
        try:
            yield durable.fresh_folder(new)
            if folder.exists():
                folder.rename(old)
            new.rename(folder)
        finally:
            tidy()
