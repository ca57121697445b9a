"""The engine that a build runs on, as far as Python needs to know it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

import duckdb
from duckdb.func import PythonUDFType

from lineabase.intake import raw
from lineabase.workspace import Workspace, database
from lineabase.workspace.digests import digest
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import exact_path, identifier, literal

# A thread takes a row group at a time. Most tables would fit in one of the default size, and leave other cores idle.
ROW_GROUP_ROWS = 32_768


class Engine(Protocol):
    def pattern(self, path: Path) -> str:
        """The path as the engine's readers take it: they expand wildcards."""

    @contextmanager
    def session(self, sources: Mapping[str, list[Path]]) -> Iterator[None]:
        """Holds the engine open for dbt, with the sources and all that earlier steps built."""
        yield

    def attach(self, con: duckdb.DuckDBPyConnection) -> None:
        """Lets `con` read what was built."""

    def table(self, name: str) -> str:
        """A built table, as SQL for a connection passed to `attach`."""


def build_database(workspace: Workspace) -> Path:
    return workspace.build / "build.duckdb"


def release_dbt_database() -> None:
    """dbt would keep its file open, and locked, until the process ends."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    DuckDBConnectionManager.close_all_connections()  # type: ignore[no-untyped-call]


def _reopen_with_small_row_groups(con: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Only `attach` takes the option."""
    name = identifier(path.stem)
    con.execute(f"""
        attach ':memory:' as meanwhile; use meanwhile; detach {name};
        attach {literal(path)} as {name} (row_group_size {ROW_GROUP_ROWS}); use {name}; detach meanwhile
    """)


def add_functions(con: duckdb.DuckDBPyConnection) -> None:
    """What the models call in Python. Every connection to the database has it for as long as `con` is open."""
    from lineabase.calculation import typical_curves as curves

    figures = dict.fromkeys(["history_days", *curves.FIGURES], "bigint")
    day = {"date": "date", **{f"wh_{hour}": "bigint" for hour in curves.HOURS}}
    month = dict.fromkeys(["month", "history_start", "history_end"], "date") | {
        "iqrs": "bigint",
        "deviations": "bigint",
    }
    *given, result = (con.list_type(con.struct_type(fields)) for fields in (day, month, {"month": "date", **figures}))
    if not con.execute("select 1 from duckdb_functions() where function_name = ?", [curves.NAME]).fetchall():
        con.create_function(curves.NAME, curves.typical_curves, [*given], result, type=PythonUDFType.ARROW)


def create_source_views(con: duckdb.DuckDBPyConnection, sources: Mapping[str, list[Path]]) -> None:
    """A view's comment tells which files it reads, so that a later step of the run need not open them again."""
    made = dict(con.execute("select view_name, comment from duckdb_views() where not internal").fetchall())
    statements = [
        f"create or replace view raw_{name} as from {_as_first_file(con, paths)}; comment on view raw_{name} is '{key}'"
        for name, paths in sources.items()
        if made.get(f"raw_{name}") != (key := digest(paths, paths[0].stat().st_mtime_ns))
    ]
    con.execute(";".join(["begin", *statements, "commit"]))


def _as_first_file(con: duckdb.DuckDBPyConnection, paths: list[Path]) -> str:
    """Matching columns by name opens every file to plan each query, so it is kept for files that differ."""
    if len(paths) == 1:
        return raw.parquet(paths)
    files = f"[{', '.join(map(exact_path, paths))}]"
    layouts = f"select distinct list(name order by name) from parquet_schema({files}) where type is not null"
    by_name = len(con.execute(f"{layouts} group by file_name").fetchall()) > 1
    if not by_name and not con.execute(f"from {raw.parquet(paths[:1])} limit 1").fetchall():
        # An empty first file only declares the columns, and a hash is unsigned on DuckDB.
        files = f"[{', '.join(map(exact_path, paths[1:]))}]"
    # DuckDB would size the scan by its first file, however unlike the others that is.
    [(rows,)] = con.execute(f"select sum(num_rows) from parquet_file_metadata({files})").fetchall()
    return f"read_parquet({files}, hive_partitioning = false, union_by_name = {by_name}, explicit_cardinality = {rows})"


class DuckDBEngine:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def pattern(self, path: Path) -> str:
        return exact_path(path)[1:-1].replace("''", "'")

    @contextmanager
    def opened(self) -> Iterator[duckdb.DuckDBPyConnection]:
        with database.connect(self.workspace, build_database(self.workspace)) as con:
            _reopen_with_small_row_groups(con, build_database(self.workspace))
            con.execute("set global preserve_insertion_order = false; set global parquet_metadata_cache = true")
            # Aggregating a monthly Parquet table on its own key before a join saves no rows and costs seconds.
            con.execute("set global disabled_optimizers = 'partial_aggregate_pushdown'")
            # The build is thrown away if it fails, so its tables need no compressing.
            con.execute("set global force_compression = 'uncompressed'")
            yield con

    @contextmanager
    def session(self, sources: Mapping[str, list[Path]]) -> Iterator[None]:
        # dbt joins this process's open database, and so its limits.
        with self.opened() as con:
            create_source_views(con, sources)
            add_functions(con)
            try:
                yield
            finally:
                release_dbt_database()

    def attach(self, con: duckdb.DuckDBPyConnection) -> None:
        con.execute(f"attach {literal(build_database(self.workspace))} as build (read_only)")

    def table(self, name: str) -> str:
        return f"build.{identifier(name)}"


def engine_for(workspace: Workspace, plan: Plan) -> Engine:
    if plan.target == "spark":
        from lineabase.calculation.spark import SparkEngine

        return SparkEngine(workspace, plan)
    return DuckDBEngine(workspace)
