"""`logs/last_run.json`: how far the latest run came, and whether it is still going."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from lineabase.workspace import Workspace, clock, durable

FINISHED = "finished"
# A scheduler runs each step in a process of its own, and may keep the next one queued for this long.
BETWEEN_STEPS = timedelta(hours=1)


@dataclass(frozen=True)
class LastRun:
    at: datetime
    outcome: str
    is_running: bool

    @classmethod
    def of(cls, workspace: Workspace) -> "LastRun | None":
        try:
            record = json.loads(_path(workspace).read_text(encoding="utf-8"))
            at, outcome = datetime.fromisoformat(record["at"]), str(record["outcome"])
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            # The next run replaces one that is damaged.
            return None
        awaits_next_step = record.get("awaits_next_step", False) and clock.now() - at < BETWEEN_STEPS
        return cls(at, outcome, awaits_next_step or (outcome != FINISHED and _is_marked(workspace)))


def record(
    workspace: Workspace, run_id: str, outcome: str, steps: dict[str, float], awaits_next_step: bool = False
) -> None:
    facts = {"run_id": run_id, "at": clock.now().isoformat(" "), "outcome": outcome, "steps": steps}
    # On a full disk, the run's own error is the one to show.
    with suppress(OSError):
        durable.write_text(_path(workspace), json.dumps(facts | {"awaits_next_step": awaits_next_step}, indent=2))


@contextmanager
def running(workspace: Workspace) -> Iterator[None]:
    """Holds the workspace's lock, and a second one for `status` to try: trying the first could turn a run away."""
    from filelock import FileLock

    with workspace.lock(), FileLock(_mark(workspace), is_singleton=True):
        yield


def _is_marked(workspace: Workspace) -> bool:
    from filelock import FileLock, Timeout

    if not _mark(workspace).exists():
        return False
    try:
        with FileLock(_mark(workspace), timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        # A user who may only read cannot try it.
        return False


def _path(workspace: Workspace) -> Path:
    return workspace.logs / "last_run.json"


def _mark(workspace: Workspace) -> Path:
    return workspace.root / ".running"
