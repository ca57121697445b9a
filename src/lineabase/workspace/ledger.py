"""The archive's ledger: one line for each file loaded, refused or withdrawn, and for each publication.

With the files beside it, it is all that a workspace needs in order to be made again.
"""

import json
import os
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from lineabase.workspace import clock, durable
from lineabase.workspace.errors import LineabaseError


@dataclass(frozen=True)
class Load:
    """A table of rows: a whole file, a member of a zip or a sheet."""

    load_id: int
    kind: str
    member: str | None
    rows: int
    asic_version: int | None


@dataclass(frozen=True)
class ArchivedFile:
    name: str
    run_number: int
    sha256: str
    loaded_at: str
    options: dict[str, Any]
    loads: tuple[Load, ...]

    @property
    def archive_path(self) -> str:
        return f"{self.run_number:06d}/{self.name}"


class Ledger:
    def __init__(self, archive: Path) -> None:
        self.path = archive / "ledger.jsonl"
        self.events: list[dict[str, Any]] = []
        self.files: list[ArchivedFile] = []
        self.withdrawn: set[str] = set()
        self._last_load_id = 0
        self._by_content: dict[str, list[ArchivedFile]] = {}
        content = self.path.read_bytes() if self.path.exists() else b""
        # A last line with no end was cut by a crash before it took effect.
        self._whole_bytes = content.rfind(b"\n") + 1
        for number, line in enumerate(content[: self._whole_bytes].splitlines(), start=1):
            try:
                self._apply(line)
            except (ValueError, KeyError, TypeError):
                raise LineabaseError(f"{self.path}, line {number}, is damaged; restore it from a backup") from None

    @property
    def active_files(self) -> list[ArchivedFile]:
        return [file for file in self.files if not self.withdrawn or file.archive_path not in self.withdrawn]

    @property
    def active_loads(self) -> list[Load]:
        return [load for file in self.active_files for load in file.loads]

    @property
    def last_run_number(self) -> int:
        return self.files[-1].run_number if self.files else 0

    @property
    def next_load_id(self) -> int:
        return self._last_load_id + 1

    def active_with(self, sha256: str) -> list[ArchivedFile]:
        return [file for file in self._by_content.get(sha256, []) if file.archive_path not in self.withdrawn]

    def of(self, event: str) -> list[dict[str, Any]]:
        return [entry for entry in self.events if entry["event"] == event]

    def record_file(self, file: ArchivedFile) -> None:
        self.record("loaded", file=asdict(file))

    def record(self, event: str, **facts: Any) -> None:
        entry = {"event": event, "at": clock.now().isoformat(" "), **facts}
        line = json.dumps(entry).encode() + b"\n"
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("ab") as ledger:
            ledger.truncate(self._whole_bytes)
            ledger.write(line)
            ledger.flush()
            os.fsync(ledger.fileno())
        durable.sync(self.path.parent)
        self._whole_bytes += len(line)
        self._apply(line)

    def _apply(self, line: bytes) -> None:
        entry, file = _parsed(line)
        self.events.append(entry)
        if file:
            self.files.append(file)
            self._by_content.setdefault(file.sha256, []).append(file)
            self._last_load_id = max([self._last_load_id, *(load.load_id for load in file.loads)])
        elif entry["event"] == "withdrawn":
            self.withdrawn.add(entry["archive_path"])


@lru_cache(maxsize=2**16)
def _parsed(line: bytes) -> tuple[dict[str, Any], ArchivedFile | None]:
    """Each step opens the ledger anew, and years of files make it long."""
    entry = json.loads(line)
    if entry["event"] != "loaded":
        return entry, None
    return entry, ArchivedFile(**{**entry["file"], "loads": tuple(Load(**load) for load in entry["file"]["loads"])})
