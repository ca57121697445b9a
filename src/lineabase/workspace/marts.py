"""Reading the published marts."""

import os
import tempfile
import uuid
from pathlib import Path
from typing import Any

import duckdb

from lineabase.workspace import Workspace, _published
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.sql import literal


def connect(workspace: Workspace) -> duckdb.DuckDBPyConnection:
    """A read-only connection, within the memory limit. It keeps showing the publication that it opened."""
    if not workspace.marts_path.exists():
        raise LineabaseError(
            f"nothing is published in {workspace.root} yet; put extracts in inbox/ and call `lineabase run`"
        )
    try:
        con = _open_latest(workspace.marts_path)
    except duckdb.Error as error:
        remedy = (
            "If a tool has it open for writing, reopen it read-only."
            if _published.is_in_use(error)
            else "If it is damaged, `lineabase run` publishes it again from the archive."
        )
        raise LineabaseError(f"cannot open {workspace.marts_path}: {error}\n{remedy}") from None
    con.execute("set autoinstall_known_extensions = false; set enable_progress_bar = false")
    _limit(con, workspace)
    return con


def _limit(con: duckdb.DuckDBPyConnection, workspace: Workspace) -> None:
    """Past the memory limit DuckDB spills beside the marts, where an analyst may not be allowed to write."""
    engine = workspace.settings.engine
    con.execute(f"set memory_limit = {literal(engine.memory_limit)}")
    if engine.threads:
        con.execute(f"set threads = {engine.threads}")
    if not os.access(workspace.published, os.W_OK):
        spill = Path(tempfile.gettempdir(), f"lineabase-{uuid.uuid4().hex}")
        con.execute(f"set variable lineabase_published = {literal(workspace.published)}")
        con.execute(f"set temp_directory = {literal(spill)}")


def _open_latest(path: Path) -> duckdb.DuckDBPyConnection:
    con = duckdb.connect(str(path), read_only=True)
    if con.execute("from duckdb_connection_count()").fetchall() == [(1,)]:
        return con
    # DuckDB shares an open database by its path, so while this process has another connection, such as a notebook's,
    # a new one would show the publication that the other opened. Parquet views find their files by temp_directory.
    con.close()
    con = duckdb.connect(config={"temp_directory": f"{path}.tmp"})
    con.execute(f"attach {literal(path)} as marts (read_only); use marts")
    return con


def rows(con: duckdb.DuckDBPyConnection, sql: str) -> list[dict[str, Any]]:
    result = con.execute(sql)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
