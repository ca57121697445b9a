"""The dbt nodes that a run need not repeat, since all that they read is as in the last audited build.

Only lineabase's own tables and data tests are skipped, and only on DuckDB. Small tables are compared row for row.
"""

import json
import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from lineabase.build import last_audited
from lineabase.build.engines import DuckDBEngine
from lineabase.build.facts import run_facts
from lineabase.build.sources import source_files
from lineabase.workspace import Workspace
from lineabase.workspace.digests import digest
from lineabase.workspace.own_models import own_models_digest
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import identifier, literal

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

# These move from run to run, and a node depends on one only if it asks for it. Any other fact is `FOOTING`.
MOVING_FACTS = ("through", "first_new_day", "last_published_load", "bulk", "database", "build_folder")
FOOTING = "footing"
TABLES = ("quick_table", "seed")
# The comment of a table that was taken over. Building it again drops the comment.
TAKEN_OVER = "as in the last audited build"
# Comparing more costs as much as the nodes that it might spare.
MOST_ROWS_COMPARED = 50_000


def record_audited(workspace: Workspace, plan: Plan, manifest: "Manifest", passed: Iterable[Any]) -> None:
    if plan.target == "duckdb":
        tables = [node for node in manifest.nodes.values() if node.config.materialized in TABLES]
        last_audited.record(workspace, _inputs(workspace, plan), (node.unique_id for node in [*tables, *passed]))


def take_over(workspace: Workspace, plan: Plan, manifest: "Manifest", nodes: Iterable[Any]) -> list[Any]:
    """Those of a step's `nodes` that it can leave out. Their tables are then in the build."""
    if not (plan.previous_build_id and plan.target == "duckdb" and (last := last_audited.kept(workspace))):
        return []
    same_inputs = {name for name, key in _inputs(workspace, plan).items() if last.inputs.get(name) == key}
    if FOOTING not in same_inputs:
        return []
    step, known = {node.unique_id: node for node in nodes}, set(last.nodes)
    facts_read = fact_finder(manifest)

    with DuckDBEngine(workspace).opened() as con:
        try:
            con.execute(f"attach {literal(last_audited.kept_database(workspace))} as earlier (read_only)")
        except duckdb.Error:
            return []

        tables = "select table_name, comment from duckdb_tables() where database_name = current_database()"
        taken_over = {name for name, comment in con.execute(tables).fetchall() if comment == TAKEN_OVER}

        def reads_the_same(node: Any) -> bool:
            return facts_read(node) <= same_inputs and all(map(is_same, getattr(node.depends_on, "nodes", [])))

        @cache
        def is_same(unique_id: str) -> bool:
            if unique_id in manifest.sources:
                return manifest.sources[unique_id].identifier in same_inputs
            node = manifest.nodes[unique_id]
            if node.config.materialized == "ephemeral":
                return reads_the_same(node)
            if unique_id not in known or node.package_name != "lineabase":
                return False
            if unique_id in step:
                return reads_the_same(node)
            return node.name in taken_over or _has_same_rows(con, identifier(node.name))

        unchanged = [node for unique_id, node in step.items() if is_same(unique_id)]
        names = [identifier(node.name) for node in unchanged if node.resource_type != "test"]
        copies = [
            f"create or replace table {name} as from earlier.{name}; comment on table {name} is '{TAKEN_OVER}'"
            for name in names
        ]
        con.execute(";".join(["begin", *copies, "commit", "detach earlier"]))
    return unchanged


def _has_same_rows(con: duckdb.DuckDBPyConnection, name: str) -> bool:
    """By the rows themselves, since DuckDB's hash is the same for 0.00 and -0.01 COP."""
    differences = (
        f"(select count(*) from {name}) > {MOST_ROWS_COMPARED}",
        f"(select count(*) from {name}) <> (select count(*) from earlier.{name})",
        f"exists (from {name} except all from earlier.{name})",
    )
    try:
        return not any(con.execute(f"select {difference}").fetchall()[0][0] for difference in differences)
    except duckdb.CatalogException:
        # A model of an extract that is not loaded.
        return False


def _inputs(workspace: Workspace, plan: Plan) -> dict[str, str]:
    def file_key(path: Path) -> object:
        """What a run writes for itself is small. Any other file is written once."""
        if path.is_relative_to(workspace.build):
            return path.read_bytes()
        return path.parts[-2:], (status := path.stat()).st_size, status.st_mtime_ns

    facts = run_facts(workspace, plan)
    inputs = {name: digest(facts.pop(name)) for name in MOVING_FACTS}
    inputs[FOOTING] = digest(facts, plan.rules_digest, own_models_digest(workspace))
    return inputs | {
        f"raw_{name}": digest(*map(file_key, paths)) for name, paths in source_files(workspace, plan).items()
    }


def fact_finder(manifest: "Manifest") -> Callable[[Any], set[str]]:
    """Finds a node's `MOVING_FACTS` in its text and its macros'. Parsing would miss a branch that it does not take."""
    texts: dict[str, str] = {}
    for macro in manifest.macros.values():
        if macro.package_name == "lineabase":
            name = macro.name.rpartition("__")[2]
            texts[name] = texts.get(name, "") + macro.macro_sql

    @cache
    def named_in(text: str) -> tuple[set[str], set[str]]:
        facts = set(re.findall(r"""(?:run_fact|var)\(\s*["'](\w+)""", text))
        return facts, set(re.findall(r"(\w+)\s*\(", text)) & texts.keys()

    def facts_read(node: Any) -> set[str]:
        test = getattr(node, "test_metadata", None)
        pending, seen, facts = [node.raw_code + json.dumps(test.kwargs if test else "")], set[str](), set[str]()
        if test and test.name == "grain" and not test.kwargs.get("last"):
            # It asks for the day only with `last`.
            seen.add("test_grain")
        while pending:
            named_facts, macros = named_in(pending.pop())
            pending += [texts[name] for name in macros - seen]
            facts, seen = facts | named_facts, seen | macros
        return facts & set(MOVING_FACTS)

    return facts_read
