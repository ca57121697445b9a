"""The inbox's own files after they were loaded. A sender that the run cannot see may still be writing to one."""

import errno
import hashlib
import shutil
import time
from pathlib import Path

from lineabase.intake.inbox import Arrival
from lineabase.workspace import Workspace

FOLDER = "taken"
KEPT_SECONDS = 3600


def take_out(workspace: Workspace, arrival: Arrival, sha256: str) -> None:
    """A renamed file stays open to its writer, whereas what is written to a deleted one is lost."""
    if arrival.has_changed():
        # The next run finds the longer or newer file where it is.
        return
    if not arrival.path.is_symlink() and arrival.path.stat().st_nlink == 1:
        target = workspace.store / FOLDER / f"{time.time_ns()}.{arrival.stamp[0]}.{sha256}" / arrival.name
        target.parent.mkdir(parents=True)
        try:
            arrival.path.rename(target)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
    arrival.path.unlink(missing_ok=True)


def grown(workspace: Workspace) -> list[Arrival]:
    """The files that have grown since they were loaded, oldest first. It deletes those that have long not."""
    found = []
    for folder in sorted((workspace.store / FOLDER).glob("[0-9]*.[0-9]*.*")):
        taken_at, size, sha256 = folder.name.split(".", 2)
        path = next((path for path in folder.rglob("*") if path.is_file()), None)
        if path and path.stat().st_size > int(size) and _digest_of_start(path, int(size)) == sha256:
            found.append(Arrival.of(path, folder))
        elif not path or time.time() - int(taken_at) / 1e9 >= KEPT_SECONDS:
            shutil.rmtree(folder)
    return found


def _digest_of_start(path: Path, size: int) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(min(size - file.tell(), 1 << 20)):
            digest.update(chunk)
    return digest.hexdigest()
