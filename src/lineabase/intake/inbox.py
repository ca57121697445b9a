"""Which files in the inbox are ready, and which are still being written."""

import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

UNFINISHED_SUFFIXES = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
SYSTEM_FILES = ("thumbs.db", "desktop.ini")
# What Windows notes about a download becomes a file of its own when it is copied into WSL.
DOWNLOAD_MARK = ":Zone.Identifier"


@dataclass(frozen=True)
class Arrival:
    path: Path
    name: str
    stamp: tuple[int, int]

    @classmethod
    def of(cls, path: Path, folder: Path) -> "Arrival":
        return cls(path, path.relative_to(folder).as_posix(), _stamp(path))

    def has_changed(self) -> bool:
        try:
            return _stamp(self.path) != self.stamp
        except FileNotFoundError:
            return True


def files_under(folder: Path) -> list[Arrival]:
    """In order of file name, which is the order in which they replace one another."""
    found = []
    for path in folder.rglob("*"):
        is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in path.relative_to(folder).parts)
        is_systems = path.name.lower() in SYSTEM_FILES or path.name.endswith(DOWNLOAD_MARK)
        if not is_hidden and not is_systems and path.is_file():
            with suppress(FileNotFoundError):
                found.append(Arrival.of(path, folder))
    return sorted(found, key=lambda arrival: _load_order(arrival.name))


def _load_order(name: str) -> tuple[str, ...]:
    """By the file's own name, then by its path. Numbers are compared as numbers, so v9 comes before v10."""
    # A number's length goes before its digits, and a 0 before both keeps its place among the other characters.
    numbered = re.sub(r"0*([0-9]+)", lambda number: f"0{len(number[1]):03}{number[1]}", name)
    return numbered.rpartition("/")[2], numbered, name


def scan(inbox: Path, quiet_seconds: int) -> tuple[list[Arrival], list[Arrival]]:
    """The files that are ready, and those that wait for a later run."""
    arrivals = files_under(inbox)
    if not arrivals:
        return [], []
    newest = max(arrival.stamp[1] for arrival in arrivals) / 1e9
    time.sleep(min(max(newest + quiet_seconds - time.time(), 0), quiet_seconds))
    being_written = _open_for_writing()
    waiting = [
        arrival
        for arrival in arrivals
        if arrival.name.lower().endswith(UNFINISHED_SUFFIXES)
        or arrival.has_changed()
        or str(arrival.path.resolve()) in being_written
    ]
    return [arrival for arrival in arrivals if arrival not in waiting], waiting


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _open_for_writing() -> set[str]:
    """On Linux, the files that a visible process has open to write: a stalled copy changes nothing for a while."""
    paths = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for descriptor in (process / "fd").iterdir():
                with suppress(OSError):
                    flags = (process / "fdinfo" / descriptor.name).read_text().split("flags:")[1].split()[0]
                    if int(flags, 8) & (os.O_WRONLY | os.O_RDWR):
                        paths.add(str(descriptor.readlink()))
    return paths
