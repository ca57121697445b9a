"""The dbt-duckdb plugin behind plain `dbt`: it finds the workspace, and gives dbt a copy of its last build.

It takes no lock, opens no database of a run's, and writes only in its own folder.
"""

import json
import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from lineabase.calculation.catalog import built_marts
from lineabase.calculation.declared import declared_columns, declared_tables
from lineabase.calculation.engines import DuckDBEngine, add_functions, build_database, create_source_views
from lineabase.calculation.facts import DAWN, run_facts
from lineabase.calculation.last_build import last_build_plan
from lineabase.calculation.sources import select_rows, source_files
from lineabase.intake import raw
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.digests import digest
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Plan
from lineabase.workspace.settings import FILE_NAME
from lineabase.workspace.sql import identifier, literal


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        assert self.creds
        try:
            self.workspace = named_workspace()
            self.creds.path = str(prepare(self.workspace))
        except LineabaseError as error:
            raise DbtRuntimeError(str(error)) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        for name, value in database.limits(self.workspace).items():
            conn.execute(f"set global {name} = {literal(value)}")
        add_functions(conn)

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        cursor.execute("set enable_progress_bar = false")


def named_workspace() -> Workspace:
    root = Path(os.environ.get("LINEABASE_WORKSPACE") or bundled("dbt_project").parent / "demo").expanduser()
    if not (root / FILE_NAME).is_file():
        raise LineabaseError(
            f"dbt needs a workspace, and {root.absolute()} is not one. Set LINEABASE_WORKSPACE to the absolute path of "
            "a workspace that has had a run, or make the demo with `make demo` or `lineabase demo DIR`."
        )
    return Workspace.open(root)


def prepare(workspace: Workspace) -> Path:
    """The sandbox's database. What dbt builds in it stays until the next run."""
    if (plan := last_build_plan(workspace)) is None:
        raise LineabaseError(
            f"{workspace.root} has had no run. Put extracts in its inbox/ and call `lineabase run`, then dbt again."
        )
    folder = workspace.store / "dbt" / "sandbox"
    path, stamp = folder / build_database(workspace).name, folder / "copy_of"
    state = _state(workspace, plan)
    is_current = stamp.exists() and stamp.read_text(encoding="utf-8") == state
    try:
        if not is_current:
            durable.fresh_folder(folder)
            if plan.target == "duckdb" and build_database(workspace).exists():
                shutil.copyfile(build_database(workspace), path)
            if _state(workspace, plan) != state:
                raise LineabaseError(f"a run is building in {workspace.root}; call dbt again when it ends")
        with database.connect(workspace, path) as con:
            _supply_inputs(con, workspace, replace(plan, target="duckdb"), folder)
            if not is_current:
                _adopt_build(con, workspace, plan)
    except (OSError, duckdb.Error) as error:
        raise LineabaseError(
            f"cannot make dbt's sandbox in {folder}: {error}\n"
            "If another dbt or a run is at work, wait for it. Otherwise call `lineabase run --full-refresh`."
        ) from None
    stamp.write_text(state, encoding="utf-8")
    return path


def _state(workspace: Workspace, plan: Plan) -> str:
    """Changes when a run writes to the build, and when the workspace moves."""
    written = [path for path in (build_database(workspace), workspace.build / "tables") if path.exists()]
    return digest(
        str(workspace.store), plan.folders, [(path.stat().st_mtime_ns, path.stat().st_size) for path in written]
    )


def _supply_inputs(con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan, folder: Path) -> None:
    """On every call, so that a change to lineabase.toml shows at once."""
    create_source_views(con, source_files(workspace, plan, durable.fresh_folder(folder / "sources")))
    for table in declared_tables("lab").values():
        con.execute(f"create or replace view {table['identifier']} as {select_rows(declared_columns(table), [])}")
    facts, bulk = run_facts(workspace, plan), folder / "bulk"
    bulk.mkdir(exist_ok=True)
    pattern = DuckDBEngine(workspace).pattern(bulk)
    facts["bulk"] |= {"path": str(bulk), "pattern": pattern, "folders": {}, "new_folder": "{model}_{period}"}
    con.execute(f"create or replace macro lineabase_run() as {literal(json.dumps(facts))}")


def _adopt_build(con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan) -> None:
    """Makes every model of the last build readable here, whichever engine built it and wherever it was then."""
    for model, periods in plan.folders.items():
        files = [file for folder in periods.values() for file in sorted((workspace.bulk / folder).glob("*.parquet"))]
        con.execute(f"create or replace view {identifier(model)} as from {raw.parquet(files)}")
    if plan.target == "spark":
        for done in workspace.build.glob("tables/*/_SUCCESS"):
            files = sorted(done.parent.glob("*.parquet"))
            con.execute(f"create table {identifier(done.parent.name)} as from {raw.parquet(files)}")
        for mart in built_marts(workspace):
            if mart["sql"]:
                con.execute(f"create view {identifier(mart['name'])} as {mart['sql']}")
    if con.execute("from duckdb_tables() where table_name = 'int_rebuild_inputs'").fetchall():
        # A model stored as monthly Parquet starts empty here, and its test reads all rows, so every frontier is stale.
        con.execute(f"""
            create or replace table int_rebuild_scope as
            select key_name, id, date '{DAWN}' as from_date,
                row_number() over (partition by key_name order by id) as position
            from (select distinct key_name, id from int_rebuild_inputs)
        """)
