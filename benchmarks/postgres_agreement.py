"""Compares every mart in PostgreSQL with DuckDB's, row by row."""

import tempfile
from collections.abc import Container, Mapping

import duckdb
import psycopg

from lineabase.workspace import Workspace, marts
from lineabase.workspace.sql import identifier, literal


def compare(workspace: Workspace, url: str, left_out: Container[str] = ()) -> dict[str, dict[str, int]]:
    """For each mart, DuckDB's rows, and the rows that only one of the two has."""
    with marts.connect(workspace) as con, psycopg.connect(url) as server:
        schema = identifier(workspace.settings.postgres.schema)
        return {
            mart: compare_rows(con, identifier(mart), server, f"{schema}.{identifier(mart)}", columns)
            for mart, columns in published_columns(con).items()
            if mart not in left_out
        }


def published_columns(con: duckdb.DuckDBPyConnection) -> dict[str, dict[str, str]]:
    found = con.execute(
        "select table_name, list((column_name, data_type) order by column_index) from duckdb_columns() "
        "where database_name = current_database() and not internal group by 1 order by 1"
    ).fetchall()
    return {mart: dict(columns) for mart, columns in found}


def compare_rows(
    con: duckdb.DuckDBPyConnection, ours: str, server: psycopg.Connection, theirs: str, columns: Mapping[str, str]
) -> dict[str, int]:
    """`ours` and `theirs` are what follows `from` in each database."""
    names = ", ".join(map(identifier, columns))
    types = ", ".join(f"{literal(name)}: {literal(kind)}" for name, kind in columns.items())
    with tempfile.NamedTemporaryFile() as file:
        with server.cursor().copy(f"copy (select {names} from {theirs}) to stdout csv header") as copy:
            file.writelines(copy)
        file.flush()
        dialect = "header = true, auto_detect = false, allow_quoted_nulls = false"
        sent = f"read_csv({literal(file.name)}, columns = {{{types}}}, {dialect})"
        [(rows, different)] = con.execute(f"""
            select coalesce(sum(ours), 0), coalesce(sum(abs(ours - theirs)), 0) from (
                select count(*) filter (is_ours) as ours, count(*) filter (not is_ours) as theirs
                from (select {names}, true as is_ours from {ours} union all select {names}, false from {sent})
                group by {names}
            )
        """).fetchall()
    return {"rows": rows, "different": different}
