"""Where the format gate's verdicts are kept."""

from pathlib import Path

from lineabase.workspace import Workspace
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.digests import digest, files_digest
from lineabase.workspace.own_suites import own_suites

FAULT_COLUMNS = {"_load_id": "bigint", "_line": "bigint", "frontier_id": "varchar", "date": "date", "reason": "varchar"}


def faults_name(workspace: Workspace) -> str:
    """Named for the suites, ours and the workspace's own, so that a change to one judges every report again."""
    ours = files_digest([bundled("expectations") / "format.json"])
    own = [suite.text for suite in own_suites(workspace, "format")]
    return f"faults-{digest(ours, own) if own else ours}.parquet"


def faults_path(workspace: Workspace, load_id: int) -> Path:
    return workspace.raw / f"{load_id}.{faults_name(workspace)}"


def stored_faults(workspace: Workspace, load_id: int) -> list[Path]:
    """The load's verdicts by any suite."""
    return sorted(workspace.raw.glob(f"{load_id}.faults-*.parquet"))


def faults_in_force(workspace: Workspace, load_id: int) -> Path:
    """Between an upgrade and its first run, the verdicts are still those of the earlier suite."""
    path = faults_path(workspace, load_id)
    return path if path.exists() else next(iter(stored_faults(workspace, load_id)), path)
