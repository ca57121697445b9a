"""The last build that passed its audit, kept until the next one does, with a record of all that it was built from."""

import json
import shutil
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from lineabase.build.engines import build_database
from lineabase.workspace import Workspace, durable

RECORD = "audited.json"


@dataclass(frozen=True)
class Audited:
    # A digest of each input, by name.
    inputs: dict[str, str]
    # The unique ids of the tables that it holds, and of the tests that passed.
    nodes: list[str]
    # Its database's size and time, which tell whether anything has written to it since.
    stamp: list[int]


def kept_database(workspace: Workspace) -> Path:
    return workspace.store / "last_audited" / build_database(workspace).name


def record(workspace: Workspace, inputs: dict[str, str], nodes: Iterable[str]) -> None:
    """Once the build's database is closed."""
    audited = Audited(inputs, sorted(nodes), _stamp(build_database(workspace)))
    durable.write_text(workspace.build / RECORD, json.dumps(asdict(audited)))
    shutil.rmtree(kept_database(workspace).parent, ignore_errors=True)


def set_aside(workspace: Workspace) -> None:
    """Before a new build takes the folder. After a run that failed, what was set aside earlier stays."""
    if _read(build_database(workspace)):
        folder = durable.fresh_folder(kept_database(workspace).parent)
        for path in (build_database(workspace), workspace.build / RECORD):
            path.rename(folder / path.name)


def kept(workspace: Workspace) -> Audited | None:
    return _read(kept_database(workspace))


def _read(database: Path) -> Audited | None:
    try:
        audited = Audited(**json.loads(database.with_name(RECORD).read_text(encoding="utf-8")))
        is_untouched = audited.stamp == _stamp(database) and not database.with_name(f"{database.name}.wal").exists()
    except (OSError, ValueError, TypeError):
        return None
    return audited if is_untouched else None


def _stamp(database: Path) -> list[int]:
    return [database.stat().st_size, database.stat().st_mtime_ns]
