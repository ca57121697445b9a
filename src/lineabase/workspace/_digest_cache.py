"""The digests of a workspace's files as last taken, so that a day's checks read only the files that were touched."""

import errno
import json
import os
from pathlib import Path

from lineabase.workspace import Workspace, durable

NAME = "digests.json"


class DigestCache:
    """A file with the same size and time is taken to be the same, unless `thorough`."""

    def __init__(self, workspace: Workspace, thorough: bool = False) -> None:
        self.thorough, self._path = thorough, workspace.store / NAME
        # Names hold wherever the workspace is moved to.
        self._folders = {"store:": f"{workspace.store}{os.sep}", "root:": f"{workspace.root}{os.sep}"}
        # A published month has three names and one content.
        self._taken: dict[tuple[int, ...], str] = {}
        self._is_changed = False
        try:
            saved = json.loads(self._path.read_bytes())
            self._entries = {name: (size, time, str(sha256)) for name, (size, time, sha256) in saved.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            self._entries = {}

    def noted(self, path: Path) -> str | None:
        """The digest that the file had, whatever it holds now."""
        entry = self._entries.get(self._name(path))
        return entry[2] if entry else None

    def of(self, path: Path, expected: str | None = None) -> str | None:
        """None if there is no such file, or the disk fails on it. One that seems not to be `expected` is read."""
        try:
            status = path.stat()
            stamp, entry = (status.st_size, status.st_mtime_ns), self._entries.get(self._name(path))
            if entry and entry[:2] == stamp and expected in (None, entry[2]) and not self.thorough:
                return entry[2]
            content = (status.st_dev, status.st_ino, status.st_ctime_ns, *stamp)
            if not status.st_ino or content not in self._taken:
                self._taken[content] = durable.sha256(path)
        except OSError as error:
            if error.errno not in (errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EIO):
                raise
            return None
        self._note(path, (*stamp, self._taken[content]))
        return self._taken[content]

    def has(self, path: Path, sha256: str) -> bool:
        return self.of(path, sha256) == sha256

    def note(self, path: Path, sha256: str) -> None:
        """For a file that was just written."""
        status = path.stat()
        self._note(path, (status.st_size, status.st_mtime_ns, sha256))

    def save(self) -> None:
        """The caller holds the lock."""
        present = {name: entry for name, entry in self._entries.items() if os.access(self._full(name), os.F_OK)}
        if self._is_changed or len(present) < len(self._entries):
            durable.write_text(self._path, json.dumps(present))
        self._entries, self._is_changed = present, False

    def _note(self, path: Path, entry: tuple[int, int, str]) -> None:
        self._is_changed |= self._entries.get(name := self._name(path)) != entry
        self._entries[name] = entry

    def _name(self, path: Path) -> str:
        text = str(path)
        return next(mark + text[len(folder) :] for mark, folder in self._folders.items() if text.startswith(folder))

    def _full(self, name: str) -> str:
        """As text, since making a `Path` for each of many thousand files costs more than looking for it."""
        mark, _, rest = name.partition(":")
        return self._folders.get(f"{mark}:", "") + rest
