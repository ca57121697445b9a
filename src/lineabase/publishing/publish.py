"""The `publish` step: writes the audited marts to a new database file, then renames it over the old one."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from lineabase.calculation.carried import CARRIED
from lineabase.calculation.catalog import built_marts
from lineabase.calculation.engines import Engine, engine_for
from lineabase.calculation.sources import write_parquet
from lineabase.intake import _keeping
from lineabase.publishing import bulk_files, restatements
from lineabase.publishing.lab_marts import kept_marts
from lineabase.workspace import Workspace, _published, _verification, clock, database, durable, progress
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._findings import DamageError
from lineabase.workspace.digests import code_version
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.own_suites import own_suite_texts
from lineabase.workspace.plan import Plan, Publication
from lineabase.workspace.sql import identifier, literal

# BI drivers lag behind DuckDB, and cannot open its newest format.
STORAGE_VERSION = "v1.2.0"
SORTED_UP_TO_ROWS = 200_000
# Most marts are too small for one copy to use a second core.
TABLES_AT_ONCE = 2
_SET_ASIDE = ".marts.duckdb.damaged"


def publish(workspace: Workspace, plan: Plan) -> str:
    last = Publication.current(workspace)
    draft = workspace.published / ".marts.duckdb.partial"
    published_at = clock.now().isoformat(" ")
    _set_aside_unreadable(workspace)
    with restatements.recorded(workspace, plan, published_at) as history:
        bulk_files.link(workspace, plan.folders)
        catalog = [*built_marts(workspace), *kept_marts(workspace), history]
        _write_database(workspace, plan, catalog, draft, published_at)
        if last:
            # Should this run die between the rename and its record, the next one must not think itself up to date.
            replace(last, inputs_digest="").save(workspace)
        workspace.marts_path.with_name("marts.duckdb.wal").unlink(missing_ok=True)
        durable.move(draft, workspace.marts_path)
    (workspace.published / _SET_ASIDE).unlink(missing_ok=True)
    bulk_files.show_current(workspace, plan.folders)
    _record(workspace, plan, published_at)
    bulk_files.remove_superseded(workspace, plan.folders, last.folders if last else {})
    _remove_carried(workspace, plan)
    return f"{len(catalog)} marts, through {plan.through}"


def add_marts(workspace: Workspace, catalog: list[dict[str, Any]]) -> None:
    """Puts these tables into a copy of the published database, and renames that over it. The caller holds the lock."""
    _check_publication(workspace)
    draft = workspace.published / ".marts.duckdb.partial"
    for leftover in draft.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    shutil.copyfile(workspace.marts_path, draft)
    with database.connect(workspace) as con:
        con.execute(f"attach {literal(draft)} as marts (storage_version {literal(STORAGE_VERSION)}); use marts; begin")
        for mart in catalog:
            con.execute(f"create or replace table {identifier(mart['name'])} as {mart['sql']}")
            _comment(con, "table", mart)
        con.execute("commit; use memory; detach marts")
    durable.move(draft, workspace.marts_path)
    _published.note_marts(workspace)


def _check_publication(workspace: Workspace) -> None:
    """Before the published marts are taken for what a run made."""
    if findings := list(_verification.of_publication(workspace, Ledger(workspace.archive), DigestCache(workspace))):
        raise DamageError(findings)


def _set_aside_unreadable(workspace: Workspace) -> None:
    """Marts that cannot be read cannot be compared with the new ones, which `fct_restatements` then says."""
    if workspace.marts_path.exists() and not _published.is_whole(workspace, Ledger(workspace.archive)):
        with database.connect(workspace) as con:
            can_be_read = _published.can_be_read(workspace, con)
        if not can_be_read:
            workspace.marts_path.replace(workspace.published / _SET_ASIDE)


def _write_database(
    workspace: Workspace, plan: Plan, marts: list[dict[str, Any]], draft: Path, published_at: str
) -> None:
    for leftover in draft.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    engine = engine_for(workspace, plan)
    with database.connect(workspace) as con:
        engine.attach(con)
        # The draft counts only once it is renamed, so it needs no log; the checkpoint is what writes it.
        options = f"storage_version {literal(STORAGE_VERSION)}, recovery_mode no_wal_writes"
        con.execute(f"attach {literal(draft)} as marts ({options}); use marts")
        with ThreadPoolExecutor(TABLES_AT_ONCE) as pool:
            tables = [mart for mart in marts if mart["materialized"] == "table"]
            for done, _ in enumerate(pool.map(lambda mart: _copy_table(con, engine, mart), tables), start=1):
                progress.count(done, len(tables), "marts")
            con.execute("update dim_publication set published_at = ?", [published_at])
            # The checkpoint uses one core, which leaves another for these.
            carried = pool.submit(_write_carried, con.cursor(), workspace, plan)
            for mart in marts:
                if mart["materialized"] != "table":
                    query = mart["sql"] or bulk_files.view_query(workspace, plan.folders[mart["name"]])
                    con.execute(f"create view {identifier(mart['name'])} as {query}")
                    _comment(con, "view", mart)
            con.execute("checkpoint marts")
            carried.result()
        con.execute("use memory; detach marts")


def _write_carried(con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan) -> None:
    with con:
        con.execute("set enable_progress_bar = false")
        for table in CARRIED:
            path = table.path(workspace, plan.build_id)
            path.parent.mkdir(exist_ok=True)
            write_parquet(con, f"from {engine_for(workspace, plan).table(table.model)}", path)
            durable.sync(path)


def _copy_table(shared: duckdb.DuckDBPyConnection, engine: Engine, mart: dict[str, Any]) -> None:
    with shared.cursor() as con:
        con.execute("set enable_progress_bar = false; use marts")
        query = mart["sql"] or f"from {engine.table(mart['name'])}"
        if not mart["sql"] and con.execute(f"select count(*) {query}").fetchall()[0][0] <= SORTED_UP_TO_ROWS:
            query += " order by all"
        con.execute(f"begin; create table {identifier(mart['name'])} as {query}")
        _comment(con, "table", mart)
        con.execute("commit")


def _comment(con: duckdb.DuckDBPyConnection, kind: str, mart: dict[str, Any]) -> None:
    name, columns = identifier(mart["name"]), _each_column(mart["columns"])
    if mart.get("is_own"):
        # dbt lets YAML describe a column that its model lacks.
        present = {column.lower() for column in con.sql(f"from {name}").columns}
        columns = {column: text for column, text in columns.items() if column.lower() in present}
    comments = [f"comment on {kind} {name} is {literal(mart['description'].strip())}"]
    comments += [
        f"comment on column {name}.{identifier(column)} is {literal(description.strip())}"
        for column, description in columns.items()
    ]
    con.execute(";".join(comments))


def _each_column(columns: dict[str, str]) -> dict[str, str]:
    """A family of hourly columns is documented once, on its `_01`."""
    described = dict(columns)
    for name, description in columns.items():
        if name.endswith("_01"):
            described |= {f"{name[:-2]}{hour:02d}": description for hour in range(2, 25)}
    return described


def _record(workspace: Workspace, plan: Plan, published_at: str) -> None:
    engine = engine_for(workspace, plan)
    with database.connect(workspace) as con:
        engine.attach(con)
        ((first_stale_day,),) = con.execute(
            f"select min(from_date) from {engine.table('int_rebuild_scope')}"
        ).fetchall()
    ledger = Ledger(workspace.archive)
    ledger.record(
        "published",
        through=plan.through,
        accepted_estimates=plan.accept_estimates,
        code_version=code_version(),
        settings=workspace.settings.text,
        expectations=own_suite_texts(workspace),
        kept=_keeping.unlisted_results(workspace, ledger),
    )
    publication = Publication(
        build_id=plan.build_id,
        published_at=published_at,
        code_version=code_version(),
        target=plan.target,
        first_day=plan.first_day,
        through=plan.through,
        requested_through=plan.requested_through,
        accepted_estimates=plan.accept_estimates,
        rules_digest=plan.rules_digest,
        inputs_digest=plan.inputs_digest,
        load_ids=plan.load_ids,
        folders=plan.folders,
        location=str(workspace.root),
        previous_build_id=plan.previous_build_id,
        splits_months=plan.splits_months,
        first_rebuilt_day=str(first_stale_day or plan.through),
    )
    publication.save(workspace)
    _published.record(workspace, publication, ledger, (table.path(workspace, plan.build_id) for table in CARRIED))


def _remove_carried(workspace: Workspace, plan: Plan) -> None:
    carried = {table.path(workspace, plan.build_id) for table in CARRIED}
    for inputs in (workspace.store / "inputs").iterdir():
        if inputs not in carried:
            inputs.unlink()
