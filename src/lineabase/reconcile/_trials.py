"""Trial builds: what the dbt models would have published with one fact of the run changed.

They are made in a temporary folder, from the published marts and the rows that those were built from.
"""

import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import duckdb

from lineabase.calculation import dbt
from lineabase.calculation.engines import build_database, create_source_views
from lineabase.calculation.facts import run_facts
from lineabase.calculation.sources import source_files
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace.digests import code_version
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan, Publication, RunRequest
from lineabase.workspace.settings import FILE_NAME, FORMAT_VERSION, Engine, Settings, parse_settings
from lineabase.workspace.sql import identifier

# Where a trial needs less than a whole mart, or than a model that reads every report. No reading is stale, and with
# no earlier build every sample is.
_INPUTS = {
    "fct_readings": "from fct_readings semi join dim_member_periods using (frontier_id)",
    "int_rebuild_scope": "select '' as key_name, '' as id, current_date as from_date, 0 as position limit 0",
}


def published_settings(workspace: Workspace) -> Settings:
    """Those of the last run, whatever lineabase.toml says by now."""
    runs = Ledger(workspace.archive).of("published")
    return parse_settings(runs[-1]["settings"]) if runs else workspace.settings


@contextmanager
def trials_of(workspace: Workspace, marts: duckdb.DuckDBPyConnection) -> Iterator["Trials"]:
    publication, settings = Publication.current(workspace), published_settings(workspace)
    # The real settings may name a store elsewhere, or Spark.
    engine = Engine(memory_limit=workspace.settings.engine.memory_limit, threads=workspace.settings.engine.threads)
    with tempfile.TemporaryDirectory(prefix="lineabase-reconcile-") as folder:
        scratch = Workspace(Path(folder).resolve(), replace(settings, engine=engine))
        durable.write_text(scratch.root / FILE_NAME, f"format_version = {FORMAT_VERSION}\n")
        as_published = replace(workspace, settings=replace(settings, engine=workspace.settings.engine))
        yield Trials(as_published, publication, marts, scratch)


class Trials:
    def __init__(
        self,
        workspace: Workspace,
        publication: Publication | None,
        marts: duckdb.DuckDBPyConnection,
        scratch: Workspace,
    ) -> None:
        self._workspace, self._publication, self._marts, self._scratch = workspace, publication, marts, scratch
        # The parsed project knows its database by the name of the file.
        self._path = scratch.root / build_database(scratch).name
        # The tables of the trial's database that are as the last run built them.
        self._as_published: set[str] = set()

    def rows(self, sql: str, reads: Sequence[str], changed: Sequence[str], facts: Mapping[str, Any]) -> list[Any]:
        """The rows of `sql`, which `reads` some models, once `changed` and all that follows is built on `facts`."""
        try:
            with database.connect(self._scratch, self._path) as con:
                if not self._as_published:
                    create_source_views(con, source_files(self._workspace, self._plan, self._scratch.root / "sources"))
                affected = self._descendants(changed)
                models = self._prepare(con, reads, affected)
                self._build(models, facts)
                self._as_published = (self._as_published | models) - affected
                return con.execute(sql).fetchall()
        except (OSError, duckdb.Error) as error:
            raise LineabaseError(
                f"a trial build failed: {error}\nNothing was changed. It reads {self._workspace.store} and writes in "
                "the temporary folder; if files of the store are gone, call `lineabase run --full-refresh`."
            ) from None

    @cached_property
    def _plan(self) -> Plan:
        """A trial on other files or other rules would put their effect down to the ASIC's figures."""
        last = self._publication
        if last is None or last.code_version != code_version():
            raise LineabaseError("the marts were published with a different version of the rules; call `lineabase run`")
        if not set(last.load_ids) <= {load.load_id for load in Ledger(self._workspace.archive).active_loads}:
            raise LineabaseError("a file was withdrawn after the marts were published; call `lineabase run`")
        plan = Plan.start(self._scratch, RunRequest(self._scratch.root))
        return replace(plan, first_day=last.first_day, through=last.through, load_ids=last.load_ids)

    @cached_property
    def _parents(self) -> dict[str, list[str]]:
        # The project as the last run parsed it, which saves parsing it again.
        cache = durable.fresh_folder(self._scratch.store / "dbt")
        for parsed in (self._workspace.store / "dbt").glob("manifest-*.msgpack"):
            shutil.copyfile(parsed, cache / parsed.name)
        nodes = dbt.manifest(self._scratch, self._plan).nodes
        return {
            node.name: [nodes[parent].name for parent in node.depends_on_nodes if parent in nodes]
            for node in nodes.values()
            if node.resource_type in ("model", "seed")
        }

    def _descendants(self, models: Sequence[str]) -> set[str]:
        found = set(models)
        while more := {name for name, parents in self._parents.items() if found.intersection(parents)} - found:
            found |= more
        return found

    def _prepare(self, con: duckdb.DuckDBPyConnection, reads: Sequence[str], affected: set[str]) -> set[str]:
        """Copies the marts that the change does not reach, and returns the models that are left to build."""
        published = {name for (name,) in self._marts.execute("show tables").fetchall()}
        waiting, models = list(reads), set[str]()
        while waiting:
            name = waiting.pop()
            if name in models or name in self._as_published - affected:
                continue
            if name in affected or not (name in published or name in _INPUTS):
                models.add(name)
                waiting += self._parents[name]
            else:
                con.register("copied", self._marts.sql(_INPUTS.get(name, f"from {identifier(name)}")).to_arrow_reader())
                con.execute(f"create or replace table {identifier(name)} as from copied")
                con.unregister("copied")
                self._as_published.add(name)
        return models

    def _build(self, models: set[str], facts: Mapping[str, Any]) -> None:
        run = run_facts(self._workspace, self._plan)
        given = {**{name: run[name] for name in ("first_day", "through", "loaded")}, **facts}
        arguments = ["build", "--resource-type", "model", "seed", "--select", *sorted(models)]
        for result in dbt.invoke_apart(self._scratch, self._path, arguments, given).result.results:
            if result.status == "error":
                raise LineabaseError(f"a trial build failed in {result.node.name}:\n{result.message.strip()[:1500]}")
