"""Runs dbt's compiled models in a DuckDB database that is thrown away, each as soon as its parents are built."""

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from lineabase.calculation.engines import _as_first_file, add_functions, build_database
from lineabase.workspace import Workspace, database, progress
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.settings import Engine
from lineabase.workspace.sql import exact_path, identifier, literal

# The facts that compiled SQL reads from the session. See `run_date` in macros/run.sql.
VARIABLES = ("first_day", "through", "first_new_day", "last_published_load")
BULK = "monthly_parquet"
MOST_THREADS = 4


class Model(NamedTuple):
    materialized: str
    # Empty if there is nothing to build. Of a seed, the path of its file in the project.
    sql: str
    parents: list[str]
    sources: list[str]
    # Of a seed, its columns' types.
    meta: dict[str, Any]

    @property
    def relation(self) -> str:
        return "view" if self.materialized == "view" else "table"


@contextmanager
def in_memory(workspace: Workspace) -> Iterator[duckdb.DuckDBPyConnection]:
    """Under the name that compiled SQL gives the database. Past the memory limit it spills into the store."""
    name = identifier(build_database(workspace).stem)
    with database.connect(workspace) as con:
        con.execute(f"attach ':memory:' as {name}; use {name}")
        yield con


class Builder:
    """Builds each model once, and again only if a source that it depends on is given other files."""

    def __init__(
        self,
        con: duckdb.DuckDBPyConnection,
        models: Mapping[str, Model],
        variables: Mapping[str, object],
        engine: Engine,
    ) -> None:
        self.con, self._models, self._engine = con, models, engine
        self._sources: dict[str, list[Path]] = {}
        self._built: set[str] = set()
        self._given: set[str] = set()
        ((name,),) = con.execute("select current_database()").fetchall()
        settings = (f"set variable {variable} = {literal(value)}" for variable, value in variables.items())
        self._session = ";".join([f"use {identifier(name)}", "set enable_progress_bar = false", *settings])
        con.execute(self._session)
        con.execute("set global preserve_insertion_order = false; set global parquet_metadata_cache = true")
        con.execute("set global disabled_optimizers = 'partial_aggregate_pushdown'")

    def give(self, name: str, query: str) -> None:
        """Uses these rows in place of a model, so that it is not built, nor any parent that only it needs."""
        self.con.execute(f"create or replace view {identifier(name)} as {query}")
        self._given.add(name)

    def read(self, names: Iterable[str], sources: Mapping[str, list[Path]]) -> None:
        """Makes a view `raw_<name>` of each of these sources."""
        for name in set(names) - self._sources.keys():
            self.con.execute(f"create or replace view raw_{name} as from {_as_first_file(self.con, sources[name])}")
            self._sources[name] = sources[name]

    def build(self, names: Iterable[str], sources: Mapping[str, list[Path]]) -> None:
        self._forget({source for source, paths in self._sources.items() if paths != sources[source]})
        graph = self._graph(names, ready=self._built | self._given)
        self.read({source for name in graph for source in self._models[name].sources}, sources)
        if any(self._models[name].materialized == BULK for name in graph):
            add_functions(self.con)
        order = TopologicalSorter(graph)
        order.prepare()
        running: dict[Future[None], str] = {}
        # Most of a small model's time is DuckDB's planning, which keeps to one core.
        with ThreadPoolExecutor(min(self._engine.threads or os.cpu_count() or 1, MOST_THREADS)) as pool:
            while order.is_active():
                running |= {pool.submit(self._build, name): name for name in order.get_ready()}
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    future.result()
                    order.done(name := running.pop(future))
                    self._built.add(name)
                progress.count(len(self._built & graph.keys()), len(graph), "models")

    def sources_under(self, names: Iterable[str]) -> set[str]:
        """The sources that these models depend on."""
        models = self._graph(set(names) & self._models.keys(), ready=set())
        return {source for name in models for source in self._models[name].sources}

    def _forget(self, sources: set[str]) -> None:
        """The models downstream of these are dropped, so that nobody can read their old rows."""
        self._sources = {name: paths for name, paths in self._sources.items() if name not in sources}
        stale = {name for name in self._built if sources.intersection(self._models[name].sources)}
        while stale:
            self._built -= stale
            for name in stale:
                self.con.execute(f"drop {self._models[name].relation} if exists {identifier(name)}")
            stale = {name for name in self._built if stale.intersection(self._models[name].parents)}

    def _graph(self, names: Iterable[str], ready: set[str]) -> dict[str, set[str]]:
        """Each model that is needed, with those that it waits for."""
        graph: dict[str, set[str]] = {}
        waiting = set(names) - ready
        while waiting:
            name = waiting.pop()
            graph[name] = set(self._models[name].parents) - ready
            waiting |= graph[name] - graph.keys()
        return graph

    def _build(self, name: str) -> None:
        model, table = self._models[name], identifier(name)
        if not model.sql:
            return
        try:
            with self.con.cursor() as cursor:
                cursor.execute(self._session)
                if model.materialized == BULK:
                    self._in_slices(cursor, table, model)
                else:
                    query = _seed(model) if model.materialized == "seed" else model.sql
                    cursor.execute(f"create or replace {model.relation} {table} as {query}")
        except duckdb.Error as error:
            raise LineabaseError(f"the model {name} failed:\n{str(error)[:1500]}") from None

    def _in_slices(self, cursor: duckdb.DuckDBPyConnection, table: str, model: Model) -> None:
        """A few frontiers at a time, as a run does, so that no query reads more than the memory limit allows."""
        scope = f"from int_rebuild_scope where key_name = {literal(model.meta['key'])}"
        days = "getvariable('through')::date - getvariable('first_day')::date + 1"
        ((ids, span),) = cursor.execute(f"select count(*), greatest({days}, 1) {scope}").fetchall()
        width = max(self._engine.rows_at_once // span, 1)
        for first in range(1, max(ids, 1) + 1, width):
            of_slice = f"{scope} and position between {first} and {first + width - 1}"
            cursor.execute(f"""
                set variable batch_first_position = {first}; set variable batch_last_position = {first + width - 1};
                set variable batch_first_id = (select min(id) {of_slice});
                set variable batch_last_id = (select max(id) {of_slice});
                {f"create or replace table {table} as" if first == 1 else f"insert into {table}"} {model.sql}
            """)


def _seed(seed: Model) -> str:
    types = ", ".join(f"{literal(column)}: {literal(kind)}" for column, kind in seed.meta.items())
    path = exact_path(bundled("dbt_project") / seed.sql)
    return f"from read_csv({path}, header = true, delim = ',', quote = '\"', types = {{{types}}})"
