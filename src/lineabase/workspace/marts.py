"""Reading the published marts."""

from typing import Any

import duckdb

from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError


def connect(workspace: Workspace) -> duckdb.DuckDBPyConnection:
    """A read-only connection. It keeps showing the publication that it opened, whatever is published later."""
    if not workspace.marts_path.exists():
        raise LineabaseError(
            f"nothing is published in {workspace.root} yet; put extracts in inbox/ and call `lineabase run`"
        )
    try:
        con = duckdb.connect(str(workspace.marts_path), read_only=True)
    except duckdb.Error as error:
        raise LineabaseError(
            f"cannot open {workspace.marts_path}: {error}\nIf a tool has it open for writing, reopen it read-only."
        ) from None
    con.execute("set autoinstall_known_extensions = false; set enable_progress_bar = false")
    return con


def rows(con: duckdb.DuckDBPyConnection, sql: str) -> list[dict[str, Any]]:
    result = con.execute(sql)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
