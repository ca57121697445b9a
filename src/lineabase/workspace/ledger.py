"""The archive's ledger: one line for each file loaded, refused or withdrawn, each publication and each closed version.

With the files beside it, it is all that a workspace needs in order to be made again. Each line has the digest of all
the lines before it, and `head.json` has that of the whole, so no line can change or go unnoticed.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from lineabase.workspace import clock, durable
from lineabase.workspace._findings import DamageError, Finding
from lineabase.workspace._kept import HEAD, Head, Kept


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
        # By path under archive/: the files that lineabase wrote, and those that an operator gave up as lost.
        self.kept: dict[str, Kept] = {}
        self.lost: set[str] = set()
        self.rows: dict[int, Kept] = {}
        # The files that a release before the chain loaded. Their settings are those of its reader.
        self.unchained: set[str] = set()
        self._last_load_id = 0
        self._by_content: dict[str, list[ArchivedFile]] = {}
        self._whole_bytes, self._hash = 0, hashlib.sha256()
        self._digests = [self._hash.hexdigest()]
        # It is read first because it is written last, so a reader beside a run never finds it ahead.
        self.noted_head = _read_head(archive / HEAD)
        self._read_on()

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

    def record_file(self, file: ArchivedFile, rows: Iterable[Kept] = ()) -> None:
        self.record("loaded", file=asdict(file), kept=list(rows))

    def record(self, event: str, **facts: Any) -> None:
        self._read_on()
        if event != "lost" and (finding := self.lost_lines()):
            # A new head would hide the loss.
            raise DamageError([finding])
        if not self.noted_head:
            self.note_head()
        at = clock.now().isoformat(" ")
        if self.events and event != "published":
            # Else a withdrawal under a clock that is behind would let the next run load under it.
            at = max(at, self.events[-1]["at"])
        entry = {"event": event, "at": at, **facts, "previous": self._digests[-1]}
        line = json.dumps(entry, default=asdict).encode() + b"\n"
        with self.path.open("ab") as ledger:
            ledger.truncate(self._whole_bytes)
            ledger.write(line)
            ledger.flush()
            os.fsync(ledger.fileno())
        self._apply(line)
        self.note_head()

    @property
    def head(self) -> Head:
        return Head(len(self.events), self._digests[-1])

    def continues(self, head: Head) -> bool:
        """Whether it begins with those very lines. Only then do its numbers mean what they meant then."""
        return 0 <= head.lines < len(self._digests) and self._digests[head.lines] == head.sha256

    def lost_lines(self) -> Finding | None:
        if not (head := self.noted_head) or self.continues(head):
            return None
        code = "ledger_short" if head.lines > len(self.events) else "ledger_differs"
        return Finding(code, "archive/ledger.jsonl", {"had": head.lines, "has": len(self.events)})

    def note_head(self) -> None:
        durable.write_text(self.path.with_name(HEAD), json.dumps(asdict(self.head)) + "\n")
        self.noted_head = self.head

    def _read_on(self) -> None:
        if not self.path.exists():
            return
        with self.path.open("rb") as ledger:
            ledger.seek(self._whole_bytes)
            # A last line with no end was cut by a crash before it took effect.
            for line in (line for line in ledger if line.endswith(b"\n")):
                try:
                    self._apply(line)
                except (ValueError, KeyError, TypeError, AttributeError):
                    raise self._damaged("ledger_unreadable") from None

    def _apply(self, line: bytes) -> None:
        entry, file, kept_files = _parsed(line)
        if entry.get("previous", self._digests[-1]) != self._digests[-1]:
            raise self._damaged("ledger_broken")
        if file:
            self.files.append(file)
            self._by_content.setdefault(file.sha256, []).append(file)
            self._last_load_id = max([self._last_load_id, *(load.load_id for load in file.loads)])
            if "previous" not in entry:
                self.unchained.add(file.archive_path)
        elif entry["event"] == "withdrawn":
            self.withdrawn.add(entry["archive_path"])
        elif entry["event"] == "lost":
            self.lost.update(entry["paths"])
        for kept in kept_files:
            self.kept[kept.path] = kept
            self.lost.discard(kept.path)
            if kept.holds == "rows" and kept.load_id is not None:
                self.rows[kept.load_id] = kept
        self.events.append(entry)
        self._whole_bytes += len(line)
        self._hash.update(line)
        self._digests.append(self._hash.hexdigest())

    def _damaged(self, code: str) -> DamageError:
        return DamageError([Finding(code, "archive/ledger.jsonl", {"line": len(self.events) + 1})])


@lru_cache(maxsize=2**16)
def _parsed(line: bytes) -> tuple[dict[str, Any], ArchivedFile | None, list[Kept]]:
    """Each step opens the ledger again, and years of files make it long."""
    entry, file = json.loads(line), None
    if entry["event"] == "loaded":
        file = ArchivedFile(**{**entry["file"], "loads": tuple(Load(**load) for load in entry["file"]["loads"])})
    return entry, file, [Kept(**facts) for facts in entry.get("kept", ())]


def _read_head(path: Path) -> Head | None:
    try:
        head = json.loads(path.read_bytes())
        return Head(int(head["lines"]), head["sha256"])
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return None
