"""The project's compiled SQL, and a database in which each relation that it reads can be given any size."""

import json
import shutil

import duckdb
import pytest
from plans.query_plans import PlanReader

from lineabase.calculation import dbt
from lineabase.calculation.console import published_plan
from lineabase.calculation.engines import add_functions, build_database
from lineabase.calculation.facts import run_facts
from lineabase.intake.extracts import EXTRACTS
from lineabase.workspace import Workspace

# The keys that no `grain` test gives. Of the scope, a query takes one `key_name`, and calls the id by that name.
OTHER_KEYS = {
    "raw_readings": [["frontier_id", "date"]],
    "raw_changed_reports": [["frontier_id", "date"]],
    "stg_frontiers": [["frontier_id"]],
    "stg_confirmations": [["frontier_id", "date"]],
    "int_rebuild_scope": [["id"], ["frontier_id"], ["ddv_frontier_id"]],
}


class Project:
    def __init__(self, workspace, folder):
        plan = published_plan(workspace)
        manifest = dbt.manifest(workspace, plan)
        self.folder, self.nodes = folder, manifest.nodes | manifest.sources
        stored = {node.name for node in self.nodes.values() if _kind(node) == "monthly_parquet"}
        self.bulk = stored | {name for name in OTHER_KEYS if name.startswith("raw_")}
        self.reader = PlanReader(self._grains() | OTHER_KEYS, self.bulk)
        readers = [node for node in manifest.nodes.values() if self._is_guarded(node)]

        with duckdb.connect(build_database(workspace), read_only=True) as built:
            columns = "list((column_name, data_type) order by column_index)"
            self.columns = dict(built.sql(f"select table_name, {columns} from duckdb_columns() group by 1").fetchall())
        models = [node for node in manifest.nodes.values() if node.resource_type == "model"]
        names = {node.name for node in readers} | {node.name for node in models if node.name not in self.columns}
        bare, self.sql = (_compiled(workspace, plan, names, has_all) for has_all in (False, True))
        self.variants = {name: {bare[name], self.sql[name]} for name in names}
        self.readers = {node.name: self._reads(node) for node in readers}

        self.con, self.sizes = duckdb.connect(config={"threads": 1}), {}
        # Statistics would drop the joins to an empty table, and compression would hide the columns' names.
        self.con.execute("set disabled_optimizers = 'statistics_propagation, compressed_materialization'")
        self.con.execute("attach ':memory:' as build; use build")
        add_functions(self.con)
        for node in readers:
            self._provide_parents(node)

    def multiplying_joins(self, sql, sizes):
        for name, size in sizes.items():
            if self.sizes[name] != size:
                self._resize(name, size)
        [(_, plan)] = self.con.execute(f"explain (format json) {sql}").fetchall()
        return self.reader.multiplying_joins(json.loads(plan)[0])

    def _grains(self):
        tests = [node for node in self.nodes.values() if node.name.startswith("grain_")]
        return {self.nodes[test.attached_node].name: [test.test_metadata.kwargs["columns"]] for test in tests}

    def _is_guarded(self, node):
        is_run = node.resource_type in ("model", "test") and _kind(node) != "ephemeral"
        return is_run and bool(self._reads(node) & self.bulk)

    def _parents(self, node):
        return [self.nodes[parent] for parent in node.depends_on.nodes]

    def _reads(self, node):
        """The stored relations that its query reads, through any view."""
        return {
            name
            for parent in self._parents(node)
            for name in (self._reads(parent) if _kind(parent) in ("view", "ephemeral") else [parent.identifier])
        }

    def _provide_parents(self, node):
        for parent in self._parents(node):
            name = parent.identifier
            if _kind(parent) in ("view", "ephemeral"):
                self._provide_parents(parent)
                if _kind(parent) == "view":
                    self.con.execute(f"create view if not exists {name} as {self.sql[name]}")
            elif name not in self.sizes:
                if name not in self.columns:
                    # A run builds it only where its extract is loaded.
                    self._provide_parents(parent)
                    self.columns[name] = [row[:2] for row in self.con.sql(f"describe {self.sql[name]}").fetchall()]
                self._resize(name, 0)

    def _resize(self, name, size):
        """As in a run, sources and bulk models are Parquet, of which DuckDB knows less than of a table."""
        # A plan does not name a Parquet file, so each column carries its relation's name.
        values = ", ".join(f"{_value(column, kind, size)} as {name}__{column}" for column, kind in self.columns[name])
        rows = f"select {values} from range({size}) as numbers (i)"
        if name in self.bulk or name.startswith("raw_"):
            path = self.folder / str(size) / f"{name}.parquet"
            if not path.exists():
                path.parent.mkdir(exist_ok=True)
                self.con.execute(f"copy ({rows}) to '{path}'")
            stored = f"'{path}'"
        else:
            stored = f"rows_{size}.{name}"
            self.con.execute(f"create schema if not exists rows_{size}; create table if not exists {stored} as {rows}")
        columns = ", ".join(f'"{column}"' for column, _ in self.columns[name])
        self.con.execute(f"create or replace view {name} ({columns}) as from {stored}")
        self.sizes[name] = size


def _compiled(workspace, plan, names, has_all):
    """Some models leave out what an absent extract or kind of report would need, so they have two texts."""
    with duckdb.connect(build_database(workspace)) as built:
        built.execute(f"""
            create or replace table sample as select * replace (nullif({has_all}, false) as is_part) from raw_readings;
            create or replace view raw_readings as from sample
        """)
    facts = run_facts(workspace, plan) | {"loaded": list(EXTRACTS) if has_all else ["frontiers", "readings"]}
    arguments = ["compile", "--indirect-selection", "empty", "--select", *names]
    results = dbt.invoke_apart(workspace, build_database(workspace), arguments, facts).result
    return {result.node.name: result.node.compiled_code for result in results}


def _kind(node):
    return getattr(node.config, "materialized", None)


def _value(column, kind, size):
    """Many ids, fewer days, and few of anything else."""
    if kind == "DATE":
        return f"date '2024-01-01' + cast(i % {13 if column == 'month' else 400} as int)"
    if kind in ("VARCHAR", "BIGINT", "INTEGER"):
        return f"cast(i % {size // 4 + 1 if column.endswith('id') else 8} as {kind})"
    return f"cast(null as {kind})"


@pytest.fixture(scope="session")
def project(settled_original, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans")
    return Project(Workspace.open(shutil.copytree(settled_original.root, folder / "market")), folder)
