"""Times a child process, and measures and clones folders."""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

import psutil

REPOSITORY = Path(__file__).resolve().parents[1]
# The unit of ru_maxrss.
RSS_BYTES = 1 if sys.platform == "darwin" else 1024
SAMPLE_SECONDS = 0.2


class BenchmarkError(Exception):
    """A step failed or did not do its work, so its time would mean nothing."""


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    # Resident memory, of the child and all its descendants at once.
    peak_bytes: int
    output: str

    def figures(self) -> dict[str, float]:
        return {"seconds": self.seconds, "cpu_seconds": self.cpu_seconds, "peak_bytes": self.peak_bytes}


def run_module(module: str, *arguments: object, variables: Mapping[str, str] | None = None) -> Measured:
    """A child starts with its parent's peak memory, so all heavy work is done in children and none here."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    # No run of the benchmark may reach the server of whoever started it.
    environment = {**os.environ, "LINEABASE_POSTGRES_URL": "", **(variables or {})}
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        started = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=errors, cwd=REPOSITORY, env=environment)
        with _memory_samples(child.pid) as samples:
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            said = (output.read() + errors.read()).strip()[-2000:]
            raise BenchmarkError(f"`{' '.join(command[2:])}` exited {child.returncode}:\n{said}")
        cpu_seconds = usage.ru_utime + usage.ru_stime
        # The system's own figure is of one process, but misses no peak between two samples.
        peak_bytes = max([usage.ru_maxrss * RSS_BYTES, *samples])
        return Measured(round(seconds, 3), round(cpu_seconds, 2), peak_bytes, output.read())


@contextmanager
def _memory_samples(pid: int) -> Iterator[list[int]]:
    samples, has_ended = list[int](), threading.Event()

    def sample() -> None:
        while not has_ended.wait(SAMPLE_SECONDS):
            with suppress(psutil.Error):
                root = psutil.Process(pid)
                samples.append(sum(map(_own_bytes, (root, *root.children(recursive=True)))))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        has_ended.set()
        sampler.join()


def _own_bytes(process: psutil.Process) -> int:
    try:
        return 0 if _is_java_spawning(process) else int(process.memory_info().rss)
    except psutil.NoSuchProcess:
        # It has ended, and may stay as a zombie, as Spark's launcher does. The others still count.
        return 0


def _is_java_spawning(process: psutil.Process) -> bool:
    """Hadoop starts `chmod` for each file. Until it runs, the child shows all of its parent's memory as its own."""
    parent = process.parent()
    return parent is not None and parent.name() == "java" and process.exe() == parent.exe()


def disk_bytes(folder: Path) -> int:
    """A file with several names counts once."""
    files = (path.lstat() for path in folder.rglob("*") if path.is_file())
    return sum({status.st_ino: status.st_size for status in files}.values())


def remove(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)


def clone_workspace(source: Path, target: Path) -> None:
    """Links the files that are written once, and copies those that a run changes in place."""

    def link_or_copy(old: str, new: str) -> None:
        is_immutable = old.endswith(".parquet") or (
            Path(old).is_relative_to(source / "archive") and old.endswith(".csv")
        )
        (os.link if is_immutable else shutil.copy2)(old, new)

    remove(target)
    shutil.copytree(source, target, symlinks=True, copy_function=link_or_copy)
