"""DuckDB connections for the pipeline's own work, within the workspace's limits."""

import uuid
from pathlib import Path

import duckdb

from lineabase.workspace import Workspace
from lineabase.workspace.sql import literal


def limits(workspace: Workspace) -> dict[str, str]:
    engine = workspace.settings.engine
    return {
        "memory_limit": engine.memory_limit,
        # Memory handed back between queries has to be faulted in again by the next one.
        "allocator_flush_threshold": engine.memory_limit,
        "allocator_bulk_deallocation_flush_threshold": engine.memory_limit,
        "autoinstall_known_extensions": "false",
        **({"threads": str(engine.threads)} if engine.threads else {}),
    }


def connect(workspace: Workspace, path: Path | None = None) -> duckdb.DuckDBPyConnection:
    """A connection to `path`, or to memory, that spills into the workspace's store."""
    con = duckdb.connect(str(path or ":memory:"))
    spill = workspace.store / "spill"
    spill.mkdir(parents=True, exist_ok=True)
    for name, value in {**limits(workspace), "enable_progress_bar": "false"}.items():
        con.execute(f"set {name} = {literal(value)}")
    if path is None:
        con.execute(f"set temp_directory = {literal(spill / uuid.uuid4().hex)}")
    return con
