"""Where the format gate's verdicts are kept."""

from functools import cache
from pathlib import Path

from lineabase.bundled_files import bundled
from lineabase.pipeline.planning import files_digest
from lineabase.workspace import Workspace

FAULT_COLUMNS = {"_load_id": "bigint", "_line": "bigint", "frontier_id": "varchar", "date": "date", "reason": "varchar"}


@cache
def _suite_digest(suite: Path) -> str:
    return files_digest([suite])


def faults_path(workspace: Workspace, load_id: int) -> Path:
    """Named for the suite, so that a changed suite judges every report again."""
    return workspace.raw / f"{load_id}.faults-{_suite_digest(bundled('expectations') / 'format.json')}.parquet"
